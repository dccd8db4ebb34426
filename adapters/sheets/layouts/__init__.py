"""Reading a table, in whichever layout it has, as tasks with options and links."""
