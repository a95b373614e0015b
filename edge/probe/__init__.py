"""The prober: heats a sample briefly, and reports its thermal properties."""
