"""Step 5: gates push off whatever did not pass."""
