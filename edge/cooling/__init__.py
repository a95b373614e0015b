"""The conveyor station: a thermal camera over a belt."""
