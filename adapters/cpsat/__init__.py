"""OR-Tools' CP-SAT as a second exact solver."""

from movcsp.adapters.cpsat.solver import CpSat

__all__ = ["CpSat"]
