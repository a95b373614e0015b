"""A handheld's result in an operator's words."""

from collections.abc import Mapping
from typing import Any

from shared_models.verdict import FAIL, PASS, UNCERTAIN

WORDS = {PASS: "PASS", FAIL: "FAIL", UNCERTAIN: "RETRY"}


def describe(result: Mapping[str, Any]) -> str:
    """The verdict, the time it took and the warmest point, in columns.

    >>> describe({"verdict": "pass", "held_s": 25.0, "warmest_c": -24.06, "warmest_u95_k": 1.5})
    'PASS   after 25 s  warmest -24.1 ±  1.5 °C'
    """
    warmest_c, u95_k = result["warmest_c"], result["warmest_u95_k"]
    warmest = "unknown" if warmest_c is None else f"{warmest_c:5.1f} ± {u95_k:4.1f} °C"
    return f"{WORDS[result['verdict']]:5}  after {result['held_s']:2.0f} s  warmest {warmest:>15}"


def explain(result: Mapping[str, Any]) -> str:
    """The reason for the verdict, kept short for a small display where it is a plain one."""
    warmest_c, u95_k = result["warmest_c"], result["warmest_u95_k"]
    if result["verdict"] == UNCERTAIN or warmest_c is None:
        return " ".join(result["reasons"])
    text = f"Warmest {warmest_c:.1f} ± {u95_k:.1f} °C, limit {result['limit_c']:.1f} °C."
    if result["front_depth_m"] is not None:
        text += f" Frozen {result['front_depth_m'] * 1e3:.0f} mm deep."
    return text
