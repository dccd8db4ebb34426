"""Exact fronts of models whose numbers are too fine for the solvers' 64-bit costs.

An expression *fits* if a solver can take it in whole numbers. A solver searches relaxations that fit, and the model as
written decides which of their solutions are feasible, and what their values are.

1. `conditions` rewrites what it can into equivalent conditions that fit.
2. `goals` splits each objective into *subobjectives*, such as the dividend and divisor of a ratio.
3. `relaxation` gives each a *surrogate* that fits and bounds it from below, using `sums` and `products`.
4. `search` solves relaxations, and adds `cuts` against solutions that only the rounding let in.
5. `solving` runs the solver for that search, and makes the front.
"""
