"""The device: instruments, configuration, the MQTT link and `corecast-edge`. Pure Python."""
