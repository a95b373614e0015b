"""The storage method's commands."""
