"""Talking to devices through the broker: keys, coefficient sets, commands and the recorder."""
