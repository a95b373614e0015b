"""Between the instrument and the broker: the outbox, the MQTT link, and what the host sends."""
