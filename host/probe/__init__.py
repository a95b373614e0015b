"""Point probes on the host: records, designs, the simulator, and what is learnt from it."""
