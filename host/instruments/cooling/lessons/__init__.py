"""Probing the pieces that a running station points to, from the terminal or the page."""
