"""What all engines share about cost vectors: dominance, archives, the search region, lower bound sets and gaps."""
