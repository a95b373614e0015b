"""What the station says of one item on its belt or tray."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from shared_models import cooling
from shared_models.taught import result as taught

PRODUCT_CHANGED = "The product was changed while the item was in view."
AT_THE_SIDE = "The item lies partly outside the picture."


class Judgement(NamedTuple):
    result: cooling.Result | taught.Result
    measured_size_m: float | None = None
    ages_s: Sequence[float] = ()
    surface_c: Sequence[float] = ()


class Item(NamedTuple):
    across_m: float  # From the outer edge of row 0 to its middle.
    left_oven_s: float  # When its middle did, on the frames' clock.
    length_m: float  # Along the belt.
    width_m: float  # Across it.
    middle_travel_m: float  # The odometer when its middle left the oven.
    result: cooling.Result | taught.Result
    measured_size_m: float | None = None  # Its diameter, where the picture is fine enough.
    ages_s: Sequence[float] = ()  # The curve that it was judged on.
    surface_c: Sequence[float] = ()

    def as_dict(self) -> dict[str, Any]:
        size_m = self.measured_size_m
        return {
            "across_m": round(self.across_m, 4),
            "left_oven_s": round(self.left_oven_s, 2),
            "length_m": round(self.length_m, 4),
            "middle_travel_m": round(self.middle_travel_m, 4),
            "measured_size_m": None if size_m is None else round(size_m, 4),
            **self.result.as_dict(),
        }


def judged_figure(result: cooling.Result | taught.Result) -> tuple[float | None, float | None]:
    """The temperature that the verdict rests on, and its 95 % half-width."""
    if isinstance(result, taught.Result):
        return result.reached_c, result.reached_u95_k
    return result.core_c, result.core_u95_k
