"""What the instruments' calibrations share, and the calibration of a thermometer."""
