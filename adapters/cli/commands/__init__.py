"""A module for each command, with `run(options, interrupts)`, which returns the exit status."""
