"""The project engine, which `auto` runs on networks with timed variables. `engine.py` is the way in."""
