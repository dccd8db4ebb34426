"""How a model reaches other files. The caller supplies the reader; the language opens nothing itself."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol

from movcsp.dsl.project.project import Project

Cell = int | Decimal | Fraction | str | None


class Files(Protocol):
    """Reads the files that a text model names. Each path is given as the model wrote it."""

    def read_plan(self, path: str, **options: Any) -> Project:
        """The plan in a workbook. The options are `sheet`, `columns`, `crash`, `decimal` and those of dates."""

    def read_table(self, path: str, **options: str) -> Sequence[Sequence[Cell]]:
        """The filled rectangle of a sheet, with None for a blank cell. The options are `sheet` and `decimal`."""
