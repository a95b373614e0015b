"""The freezer method's commands."""
