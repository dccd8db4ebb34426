"""Spreadsheets, model files, reports, CP-SAT and Dask."""

from typing import TYPE_CHECKING

from movcsp._lazy import lazy_names

if TYPE_CHECKING:
    from movcsp.adapters.comparison import Comparison, compare
    from movcsp.adapters.cpsat import CpSat

__all__ = [
    "Comparison",
    "CpSat",
    "compare",
]

__getattr__ = lazy_names(
    __name__,
    Comparison="comparison",
    CpSat="cpsat",
    compare="comparison",
)
