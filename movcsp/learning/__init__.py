"""Lazy clause generation: a search that explains each failure, and keeps the explanation as a nogood."""
