"""What following an item yields, on a belt or on a tray."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from edge.cooling.correcting.pictures import Picture
from edge.cooling.tracking.outlines import Cell, Outline

WATCH_S = 60.0  # An item that does not ride out of the picture is judged after this long.

TOUCHING = "The item touches another, so its outline and its cooling are not its own."


class Sighting(NamedTuple):
    outline: Outline
    pictures: Sequence[Picture]
    left_oven_s: float  # Its middle.
    lag_u95_s: float
    pace_s: float  # How much older its surface is for each pixel toward the head.
    doubts: Sequence[str]
    unwatched_s: float = 0.0  # How long the belt could have stood unnoticed, with the item on it.
    cells: Collection[Cell] = ()  # On the map of a running belt.
    seam: Collection[Cell] = ()  # Those of them that touch another item.
