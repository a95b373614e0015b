"""Step 3: each item's size and the cooling of its surface are read from the pictures."""
