"""Step 2: the belt's travel is measured, and each item is found once."""
