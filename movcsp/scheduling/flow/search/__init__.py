"""The tree search at one deadline."""
