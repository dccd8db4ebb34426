"""The engine for networks without timed variables. docs/general-engine.md is its map."""
