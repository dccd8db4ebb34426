"""Lower bounds on weighted sums of the objectives: soft arc consistency and Lagrange multipliers."""
