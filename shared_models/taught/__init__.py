"""A product that was taught with a probe."""
