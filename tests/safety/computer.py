"""A device's computer, whose clocks start again and whose date can be wrong."""

from datetime import UTC, datetime

_FIRST_DATE_S = datetime(2026, 3, 1, tzinfo=UTC).timestamp()


class Computer:
    """It keeps the time of the `world`, a clock that never stops. `time` is as the module's."""

    def __init__(self, world):
        self.world = world
        self.date_error_s = 0.0
        self._boots_s = [world.monotonic_s()]

    def time(self):
        return _FIRST_DATE_S + self.world.monotonic_s() + self.date_error_s

    def boot(self):
        self._boots_s.append(self.world.monotonic_s())

    def boot_id(self):
        return f"boot-{len(self._boots_s)}"

    def since_boot_s(self):
        return self.world.monotonic_s() - self._boots_s[-1]


class RunClock:
    """Counts from the start of one run of the program."""

    def __init__(self, computer):
        self.computer = computer
        self._start_s = computer.world.monotonic_s()

    def monotonic_s(self):
        return self.computer.world.monotonic_s() - self._start_s

    def sleep(self, duration_s):
        self.computer.world.sleep(duration_s)

    def repeat(self, period_s, action):
        return self.computer.world.repeat(period_s, action)
