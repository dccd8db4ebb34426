"""Exact fronts of models whose numbers are too fine for the solvers' 64-bit costs.

A solver searches a relaxation that fits. The model as written decides what is feasible, and what it is worth.
"""
