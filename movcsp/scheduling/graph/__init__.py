"""A timed network as a graph of events, and the rewrites that shrink or split it."""
