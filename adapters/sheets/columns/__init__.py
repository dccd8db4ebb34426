"""Giving each column of a table its role: by the choice of the user, by its header or by its cells."""
