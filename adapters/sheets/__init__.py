"""Plans and plain tables from spreadsheets.

`reader` runs the stages that fill the record of a plan:

1. `formats` turns the bytes of a file into a `grid` of located cells.
2. `tables` finds the tables on the grid, and `columns` gives each of their columns a role.
3. `tasks` goes through the chosen tables: `rows` tells tasks from totals and summaries, and `options` and `links` read
   what each task states.
4. `resources` adds what the options use of crews and machines, and their capacities, and `dates` adds calendars and
   date constraints.

All stages read single values through `cells`, and look words up in `vocabulary`.
"""
