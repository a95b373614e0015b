"""Small numerical tools in pure Python."""
