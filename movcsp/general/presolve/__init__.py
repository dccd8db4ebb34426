"""What is worked out once, before any search: flat arrays, cliques, clauses and an order of the variables."""
