"""The nodes of expressions, and the operators and functions that build them."""
