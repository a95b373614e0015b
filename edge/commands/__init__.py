"""The sub-commands of `corecast-edge`, one a module."""
