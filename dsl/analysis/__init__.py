"""What can be worked out about an expression: its value, range, domain and polarity."""
