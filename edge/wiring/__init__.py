"""From the configuration to opened parts: the drivers, by role and name."""
