"""Plans and tables from spreadsheets.

`formats` turns bytes into located `cells`. `finding` and `selection` find the tables and, with `headings`, their
columns' roles. `tasks` reads them in their `layouts`, and `quantities` and `references` parse single cells.
"""

from movcsp.adapters.sheets.plain_table import read_table
from movcsp.adapters.sheets.plan import Reading, TableReading, read_plan, understand_plan

__all__ = ["Reading", "TableReading", "read_plan", "read_table", "understand_plan"]
