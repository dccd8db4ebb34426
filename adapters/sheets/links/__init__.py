"""Reading links: from predecessors and successors, from lists of links, from events or from paths."""
