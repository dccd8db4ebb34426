"""Finding the tables of a sheet and the roles of their columns."""
