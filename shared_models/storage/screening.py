"""Signs that the sensors cannot be believed."""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

READINGS_C = (-60.0, 120.0)
# A food's surface moves less than this between samples; a loose lead moves more.
_JUMP_K = 15.0
_JUMP_K_PER_S = 0.3
_STUCK_K = 5.0
_JITTER_K = 0.25  # Too little for two steps of a coarse logger.
_JITTER_SAMPLES = 30
_LEAST_JITTER = 0.25  # With this share, under half of the samples repeat the last.
_SWAP_MEMORY_K = 15.0
CLEAR_LEAD_K = 0.6
_COLDEST_AIR_C, _HOTTEST_AIR_C, _WARMING_K = -40.0, 100.0, 40.0

SWAPPED = (
    "The top sensor follows changes sooner than the bottom one, which is the wrong way round for "
    "this tray: the two may be swapped."
)


def fault(
    channels: "Sequence[str]",
    readings_c: "Sequence[float]",
    last_c: "Sequence[float]",
    since_s: float,
) -> str | None:
    """What is wrong with a sample, if anything. `last_c` is the last sound one, or empty."""
    for index, name in enumerate(channels):
        value = readings_c[index]
        if math.isnan(value):
            return f"The {name} sensor gave no reading."
        if math.isinf(value):
            return f"The {name} sensor was out of its range."
        if not READINGS_C[0] <= value <= READINGS_C[1]:
            return f"The {name} sensor read {value:g} °C, a fault value; check its lead."
        jump_k = abs(value - last_c[index]) if last_c and name != "air" else 0.0
        if jump_k > _JUMP_K + _JUMP_K_PER_S * since_s:
            return (
                f"The {name} sensor jumped from {last_c[index]:.4g} to {value:.4g} °C, "
                "faster than food can; check its lead."
            )
    return None


def drive_bounds_c(
    before_c: "Sequence[float]", after_c: "Sequence[float]", lately_c: "Sequence[float]"
) -> tuple[float, float]:
    """What air and tray can be, given two samples and what they `lately_c` were.

    The air that would explain a knocked sensor exactly would also boil or freeze the food's edges.
    """
    warm_c = max(max(before_c), max(after_c))
    high_c = max(warm_c, min(max(lately_c), _HOTTEST_AIR_C - _WARMING_K)) + _WARMING_K
    return min(_COLDEST_AIR_C, min(before_c), min(after_c)), high_c


def freezing(freezing_c: float) -> str:
    return (
        f"The food went below its freezing point of {freezing_c:.1f} °C; "
        "ice is not modelled, so the inside is unknown from then on."
    )


def stillness(
    still_k: "Sequence[float]", before_c: "Sequence[float]", after_c: "Sequence[float]"
) -> list[float]:
    """For each of two sensors, how far the other has moved since it last changed at all."""
    moves_k = [after - before for before, after in zip(before_c, after_c)]
    return [0.0 if moves_k[n] else still_k[n] + moves_k[1 - n] for n in (0, 1)]


def stuck(channels: "Sequence[str]", still_k: "Sequence[float]") -> str | None:
    """A tray sensor is exempt, since a thick tray may really hold still."""
    for name, moved_k in zip(channels, still_k):
        if abs(moved_k) > _STUCK_K and name != "tray":
            return f"The {name} sensor has not changed while the other has; it may be stuck."
    return None


def jitter(past: "Sequence[float]", move_k: float) -> "Sequence[float]":
    """A sensor's last move, the share of its recent samples that jittered, and its repeats since.

    To jitter is to turn back by a small amount unlike the last, which takes noise wider than the
    sensor's resolution. A coarse logger does not: it flickers by one step, or holds still.
    """
    last_k, share, repeats = past
    if not move_k:
        return last_k, share, repeats + 1
    small_k, large_k = sorted([abs(last_k), abs(move_k)])
    jitters = last_k * move_k < 0 and 1.2 * small_k < large_k < _JITTER_K
    return move_k, share * (1 - 1 / _JITTER_SAMPLES) ** (repeats + 1) + jitters / _JITTER_SAMPLES, 0


def stalled(name: str, past: "Sequence[float]", samples_in_gap: float) -> str | None:
    """From what `jitter` gave. Repeats for less than a gap are bridged, as a silence would be."""
    if past[1] > _LEAST_JITTER and past[2] > max(_JITTER_SAMPLES, samples_in_gap):
        return f"The {name} sensor has lost its usual noise and repeats one value; it may be stuck."
    return None


def bottom_lead_k(lead_k: float, readings_c: "Sequence[float]", core_change_k: float) -> float:
    """How far the bottom runs ahead of the top, averaged over the core's last few kelvins."""
    now_k = (readings_c[1] - readings_c[0]) * math.copysign(1.0, core_change_k)
    return lead_k + (now_k - lead_k) * min(abs(core_change_k) / _SWAP_MEMORY_K, 1.0)
