"""Branch and bound on options, bounded by minimum-cost flows."""
