"""Spreadsheets, model files, reports, CP-SAT and Dask."""

from typing import TYPE_CHECKING

from movcsp._lazy import lazy_names

if TYPE_CHECKING:
    pass

__all__: list[str] = []

__getattr__ = lazy_names(
    __name__,
)
