"""Reading one cell as a number, a duration, a cost or a list of links."""
