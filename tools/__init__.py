"""Commands for developers, run from the root of a checkout."""
