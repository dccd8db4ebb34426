"""Sorting the rows of a table into tasks, summaries, totals and headings."""
