"""The paper's algorithms: Pareto soft arc consistency (P-SAC), and the branch and bound that maintains it."""

from movcsp.psac.workbench import Workbench

__all__ = ["Workbench"]
