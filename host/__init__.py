"""The host: calibration, users' files and the `corecast` command."""
