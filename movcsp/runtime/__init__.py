"""What runs an engine: compiling kernels, threads, time limits, Ctrl-C and resuming."""
