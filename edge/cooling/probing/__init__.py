"""Recording items with a probe's reading, from which the host calibrates or teaches."""
