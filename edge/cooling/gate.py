"""When to switch a reject gate. It goes by the belt's travel, so a stop changes nothing."""

from hardware.interfaces import Output


class Gate:
    """An output that is on while a marked stretch of belt passes it.

    A place on the belt is named by what the odometer read when it left the oven. The gate stands
    `distance_m` from the oven and serves items whose middle is within `span_m` across the belt.
    """

    def __init__(self, output: Output, distance_m: float, span_m: tuple[float, float]) -> None:
        self._output = output
        self._distance_m = distance_m
        self._span_m = span_m
        self._due: list[tuple[float, float]] = []

    def pending(self, travel_m: float) -> int:
        """How many marked stretches have yet to arrive."""
        return sum(travel_m < start_m for start_m, _ in self._due)

    def serves(self, across_m: float) -> bool:
        return self._span_m[0] <= across_m <= self._span_m[1]

    def mark(self, head_m: float, tail_m: float, travel_m: float) -> bool:
        """Have this stretch pushed off. False if its middle is past the gate already."""
        in_time = travel_m <= (head_m + tail_m) / 2 + self._distance_m
        if travel_m <= tail_m + self._distance_m:
            self._due.append((head_m + self._distance_m, tail_m + self._distance_m))
        return in_time

    def follow(self, travel_m: float) -> None:
        # A stretch that passed between two frames still gets one pulse.
        self._output.set(any(start_m <= travel_m for start_m, _ in self._due))
        self._due = [span for span in self._due if travel_m < span[1]]

    def hold(self, on: bool) -> None:
        self._output.set(on)
