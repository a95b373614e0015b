"""A conveyor's product that was taught with a probe, rather than described."""
