"""The flow bound, and what it rules out."""
