"""From the configuration to opened parts: drivers by name, their self-test and raw capture."""
