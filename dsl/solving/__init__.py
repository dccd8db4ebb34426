"""From a model to its front, through any solver."""
