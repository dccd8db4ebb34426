"""Reading one cell as a number, a duration, a cost or the name of a task."""
