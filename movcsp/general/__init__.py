"""The engine for networks without timed variables, described in docs/general-engine.md."""
