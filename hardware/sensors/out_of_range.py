"""What loggers write for a temperature beyond their range."""

import math
import re

_ABOVE = re.compile(
    r"(?i)[>≥]=? ?(?:[-+−]?[\d.,]+.*|max.*|range)?|\+{2,}|\+?(?:h{2,}|(?:too )?hi(?:gh)?|o\.?l\.?"
    r"|ov[rlf]|(?:over|above)[-_ ]?(?:range|flow|load|limit)?|out[-_ ]of[-_ ]range|inf(?:inity)?)"
)
_BELOW = re.compile(
    r"(?i)[<≤]=? ?(?:[-+−]?[\d.,]+.*|min.*|range)?|l{2,}|(?:too )?low?|udr"
    r"|(?:under|below)[-_ ]?(?:range|flow|limit)?|-(?:over|o\.?l\.?|inf(?:inity)?)"
)


def beyond_range_c(cell: str) -> float:
    """Infinity for a cell that says "too hot", minus infinity for "too cold", else NaN.

    >>> [beyond_range_c(cell) for cell in (">70", "Over range", "LO", "OPEN", "<NA>")]
    [inf, inf, -inf, nan, nan]
    """
    if _ABOVE.fullmatch(cell):
        return math.inf
    return -math.inf if _BELOW.fullmatch(cell) else math.nan
