"""The list of instruments. A new one is named here, and nowhere else on the device's side."""

# Each instrument's method, which names its package in every layer.
METHODS = {"station": "cooling", "handheld": "freezer", "monitor": "storage", "prober": "probe"}
