"""Finding the tables on the sheets, and choosing those that make up the plan."""
