"""Tasks, links and time."""
