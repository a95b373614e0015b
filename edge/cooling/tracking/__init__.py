"""Step 2: the belt's travel is measured, and each item is found once.

Distances here are in pixels. The *travel* is how far the belt has run. A *place* on the belt is its
column in the picture less the travel, so it stays the same as the belt runs. A *cell* is a place
and a row, and its *warmth* is how far it is above the bare belt, in kelvin. A *blob* is a connected
patch of warm cells, which holds one item or several. A *crumb* is a blob too small to be an item.
"""
