"""Label setting: dynamic programming over the sets of tasks that have started. `method.py` is the way in."""
