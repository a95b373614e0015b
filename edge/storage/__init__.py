"""The storage monitor."""
