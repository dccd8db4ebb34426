"""Pictures of a front. Each function draws on the axes that it is given, or on a new figure, and returns the axes."""
