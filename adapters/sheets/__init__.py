"""Plans and tables from spreadsheets.

`formats` turns bytes into located `cells`, `tables` finds the tables and their columns' roles, `layouts` reads them as
tasks, options and links, and `parsing` reads single cells.
"""

from movcsp.adapters.sheets.plain_table import read_table
from movcsp.adapters.sheets.reader import Reading, TableReading, read_plan, understand_plan

__all__ = ["Reading", "TableReading", "read_plan", "read_table", "understand_plan"]
