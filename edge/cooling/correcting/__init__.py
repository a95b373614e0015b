"""Step 1: a camera's frame becomes a picture that can be trusted."""
