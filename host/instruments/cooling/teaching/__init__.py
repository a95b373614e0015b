"""Teaching a station a product, from pieces that were probed."""
