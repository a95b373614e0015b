"""Gates, heaters and the handheld's panel."""
