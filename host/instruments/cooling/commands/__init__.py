"""The cooling method's commands."""
