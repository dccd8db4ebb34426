"""What `auto` runs on networks with timed variables: reductions, elimination and the flow search."""
