"""Local upper bounds: the corners under which any new point must lie (Klamroth, Lacour and Vanderpooten, 2015)."""
