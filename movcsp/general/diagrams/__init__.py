"""Dynamic programming over a decision diagram."""
