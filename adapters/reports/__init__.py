"""A front for people to read: as a table, CSV, a workbook, a page or a picture."""
