"""What `auto` runs on networks with renewable resources: the multi-mode RCPSP. docs/resource-engine.md is its map."""
