"""The prober: a food's thermal properties, and the design of point probes."""
