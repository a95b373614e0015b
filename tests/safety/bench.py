"""The world around an instrument. It outlasts the instrument's restarts, and knows the truth."""

import uuid
from collections import Counter

from edge.instruments import kind_of
from hardware.interfaces import SensorError
from shared_models.messages import RESULT, Message
from shared_models.verdict import PASS
from tests.safety.script import DROPOUT, DURATIONS_S, SHUTTER, is_within, spans, write_script


class Bench:
    """Each instrument has a subclass, with its `tables` of configuration and its `truth`."""

    instrument: str
    tables: str
    products: tuple[str, str]
    durations_s = DURATIONS_S  # The mishaps that can befall it.
    round_s: float  # The time in which each of them comes once.

    def __init__(self, chance, clock, rounds, script=None):
        """Without a `script` it writes one. With one, `rounds` only sets the trial's length."""
        self.chance, self.clock = chance, clock
        self.length_s = self.round_s * rounds
        self.script = script
        if script is None:
            self.script = write_script(chance, self.durations_s, self.length_s, rounds)
        self.product, self.lot = self.products[0], None
        self.faults, self.tally = [], Counter()
        self._frozen = {}
        self._shutters_s, self._dropouts_s = (spans(self.script, k) for k in (SHUTTER, DROPOUT))

    def __str__(self):
        return f"a {self.instrument}"

    def write_config(self, folder, device, broker_lines):
        head = f'format = 1\ninstrument = "{self.instrument}"\ndevice = "{device}"\n'
        path = folder / f"{device}.toml"
        path.write_text(f"{head}{self.tables}\n[broker]\n{broker_lines}\n", "utf-8")
        return path

    def open(self, setup):
        """The real instrument. Its results also carry a name, `item`, and the truth, `unsafe`."""
        rig = kind_of(self.instrument).rig(setup)
        instrument = self.connect(rig, setup)
        for name in ("step", "use", "finish"):
            setattr(instrument, name, self._witnessed(getattr(instrument, name)))
        return instrument

    def connect(self, rig, setup):
        """Put this world in the place of the configuration's, and open the instrument."""
        raise NotImplementedError

    def truth(self, result):
        """Why the food of this result, made just now, must not pass. Empty if it may."""
        raise NotImplementedError

    def next_job(self):
        return {
            "product": self.products[self.product == self.products[0]],
            "lot": f"lot-{self.chance.getrandbits(32)}",
        }

    def change_over(self, job, tell):
        """An operator changes the food only once the device has accepted the job."""
        if tell(job):
            self.product, self.lot = job["product"], job["lot"]

    def watch(self, instrument):
        """Called between two steps."""

    def switched_off(self):
        """Called when the instrument has ended, in whatever way."""

    def review(self, alerts):
        """Called at the end, with the stored alerts."""

    def sensed(self, name, read):
        """What a sensor gives: nothing in a dropout, and its last reading behind a shutter."""
        value, now_s = read(), self.clock.monotonic_s()
        if is_within(self._dropouts_s, now_s):
            raise SensorError("no answer")
        if not is_within(self._shutters_s, now_s) or name not in self._frozen:
            self._frozen[name] = value
        return self._frozen[name]

    def fault(self, text):
        self.faults.append(f"at {self.clock.monotonic_s():.1f} s, {text}")

    def _witnessed(self, method):
        return lambda *given: [self._named(message) for message in method(*given)]

    def _named(self, message):
        if message.what != RESULT:
            return message
        item, unsafe = uuid.uuid4().hex, self.truth(message.fields)
        passed = message.fields["verdict"] == PASS
        self.tally["unsafe" if unsafe else "good and passed" if passed else "good but held"] += 1
        fields = {**message.fields, "item": item, "unsafe": unsafe}
        return Message(RESULT, fields, f"{message.summary} item {item}")
