"""What a picture from above says of a described item's size and shape, and what it cannot say."""

import math

from edge.cooling.item import AT_THE_SIDE
from edge.cooling.tracking.outlines import Outline
from edge.cooling.view import View
from shared_models.cooling import Line

_FINE_PIXELS = 10.0  # From this many pixels across, an item's own size is used.
_COARSE_TOLERANCE_PIXELS = 0.7
_FINE_TOLERANCE = 0.35
# These five are engineering judgement, unverified on a real line.
_UNSEEN_THICKNESS_U95 = 0.2
_WIDTH_TOLERANCE = 0.25
_ROUND = 1.2  # Up to this ratio of length to width, an outline is a ball's and no cylinder's.
_SLENDER = 2.5  # From this ratio, it may be a sausage's.
_WIDEST_SAUSAGE_M = 0.06

WRONG_SIZE = "The item looks {:.0f} mm across, not {}; check the size and the pixel's width."
WRONG_OUTLINE = "The item's outline, {:.0f} by {:.0f} mm, is unlike the product's, {}."
_NO_WIDTH = (
    "The product has no width, so any broad outline is taken for it, and no narrow one passes. "
    "Measure some pieces the narrow way across, and give the width, such as 60mm-90mm."
)
_CYLINDER_ADVICE = "a long piece; check the product, or set the item length"
_SLAB_ADVICE = "a flat piece; check the product, or set its width"


def unseen_thickness_u95_m(line: Line) -> float | None:
    """The half-width for a slab's thickness, if nobody has said how thick one may be."""
    if line.shape != "slab" or line.is_size_bounded:
        return None
    return max(_UNSEEN_THICKNESS_U95 * line.size_m, line.size_u95_m)


def notices(line: Line, sees_outlines: bool = True) -> dict[str, str]:
    """What the user must be told of a slab that is not fully described, by the alert's name."""
    told = {}
    if u95_m := unseen_thickness_u95_m(line):
        size_mm, u95_mm = 1e3 * line.size_m, 1e3 * u95_m
        told["thickness_assumed"] = (
            f"Thickness cannot be seen from above, so each piece is assumed to be {size_mm:.3g} ± "
            f"{u95_mm:.2g} mm thick. A thicker one can pass wrongly. Measure some, and give the "
            f"size as a range, such as {size_mm - u95_mm:.0f}mm-{size_mm + u95_mm:.0f}mm."
        )
    if sees_outlines and line.shape == "slab" and not line.widths_m:
        told["width_unknown"] = _NO_WIDTH
    return told


def size_seen(item: Outline, line: Line, view: View, rows: int) -> tuple[float | None, list[str]]:
    """The item's own diameter if it can be measured, and any doubt about its size or shape."""
    pixel_m = view.pixel_m
    seen_m, longest_m = item.diameter * pixel_m, max(item.length, item.width) * pixel_m
    inside = item.row - item.width / 2 > 0.1 and item.row + item.width / 2 < rows - 0.1
    coarse_m = _COARSE_TOLERANCE_PIXELS * pixel_m
    is_measured = line.shape != "slab" and inside and line.least_size_m >= _FINE_PIXELS * pixel_m
    tolerance_m = _FINE_TOLERANCE * line.size_m if is_measured else coarse_m + line.size_u95_m
    sizes_m = line.least_size_m, line.size_m
    if line.shape != "slab" and not _is_within(seen_m, sizes_m, tolerance_m):
        doubt = WRONG_SIZE.format(1e3 * seen_m, _in_mm(sizes_m))
    elif expected := _expected_outline(seen_m, longest_m, line, view):
        doubt = WRONG_OUTLINE.format(1e3 * longest_m, 1e3 * seen_m, expected)
    else:
        return seen_m if is_measured else None, []
    return None, [doubt if inside else AT_THE_SIDE]


def _expected_outline(narrowest_m: float, longest_m: float, line: Line, view: View) -> str:
    """What the product looks like, if this outline does not."""
    tolerance_m = _COARSE_TOLERANCE_PIXELS * view.pixel_m
    if line.widths_m:
        low_m, high_m = line.widths_m
        tolerance_m += _WIDTH_TOLERANCE * high_m if low_m == high_m else 0.0
        fits = _is_within(narrowest_m, line.widths_m, tolerance_m)
        return "" if fits else f"which is {_in_mm(line.widths_m)} wide"
    if line.shape == "sphere":
        return "a ball" if longest_m > _ROUND * narrowest_m + tolerance_m else ""
    if line.shape == "cylinder":
        shortest_m = min(_ROUND * narrowest_m, (view.item_length_m or math.inf) - tolerance_m)
        return _CYLINDER_ADVICE if longest_m < shortest_m else ""
    is_narrow = narrowest_m + tolerance_m < 2 * line.least_size_m
    is_slender = longest_m > _SLENDER * narrowest_m
    is_slender = is_slender and narrowest_m < max(3 * line.size_m, _WIDEST_SAUSAGE_M)
    return _SLAB_ADVICE if is_narrow or is_slender else ""


def _is_within(value_m: float, ends_m: tuple[float, float], tolerance_m: float) -> bool:
    return ends_m[0] - tolerance_m <= value_m <= ends_m[1] + tolerance_m


def _in_mm(ends_m: tuple[float, float]) -> str:
    return " to ".join(f"{1e3 * end_m:.0f}" for end_m in sorted(set(ends_m))) + " mm"
