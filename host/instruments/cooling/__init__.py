"""The station: cooling curves, items on a belt, and taught products."""
