"""One package for each instrument's method, with all that the host knows of it."""
