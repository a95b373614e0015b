"""The database of what devices sent, what was pushed to them, and checks against a probe."""
