"""Finding the columns of durations and costs, and reading the options of each task from them."""
