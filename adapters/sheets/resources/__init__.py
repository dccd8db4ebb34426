"""Crews and machines: what each option uses of them, and how much there is of each."""
