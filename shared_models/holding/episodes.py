"""One alert an episode, rather than one a sample."""

CALM_S = 1800.0  # A trouble that returns sooner is the same episode.


class Episodes:
    def __init__(self) -> None:
        self.calm_s: dict[str, float] = {}  # Each open episode, and how long it has been quiet.

    def begins(self, name: str, troubled: bool, duration_s: float = 0.0) -> bool:
        """Note how things stand after `duration_s`. True if that starts an episode.

        >>> episodes = Episodes()
        >>> [episodes.begins("warm", air_c > 5, 1000.0) for air_c in (6, 4, 6, 4, 4, 6)]
        [True, False, False, False, False, True]
        """
        is_open = name in self.calm_s
        if troubled:
            self.calm_s[name] = 0.0
        elif is_open:
            self.calm_s[name] += duration_s
            if self.calm_s[name] >= CALM_S:
                del self.calm_s[name]
        return troubled and not is_open
