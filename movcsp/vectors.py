"""The paper's operations on cost vectors (its Section 3.2), for plain tuples and lists."""

from movcsp.pareto.vectors import closure, dominates, is_top, lcv, ominus, oplus, set_dominates, ucv

__all__ = ["closure", "dominates", "is_top", "lcv", "ominus", "oplus", "set_dominates", "ucv"]
