"""What a column's heading says: the name of the thing, and its unit."""

import re
import unicodedata
from typing import NamedTuple

from shared_models.units import LENGTH, TEMPERATURE, TIME

_SPELLINGS = {
    "c": "celsius centigrade degc oc с gradc",
    "f": "fahrenheit degf of",
    "k": "kelvin kelvins degk",
    "ms": "msec millis millisecond milliseconds",
    "s": "sec secs sek seg second seconds sekunden segundos secondes",
    "min": "mins minute minutes minuten minutos",
    "h": "hr hrs hour hours stunden horas heures",
    "d": "day days",
    "%": "%rh %rf",
    "v": "volt volts",
    "mv": "millivolt millivolts",
    "uv": "μv microvolt microvolts",
    "us": "μs usec micros microsecond microseconds",
    "ns": "nanosecond nanoseconds",
}
_UNITS = {unit: unit for unit in (*TEMPERATURE.units, *TIME.units, *LENGTH.units)} | {
    word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())
}
_SCALES = {word for word, unit in _UNITS.items() if unit in TEMPERATURE.units} - {"of"}
_DATE_WORDS = {"date", "datum", "fecha", "дата", "日期", "日付"}
_TIME_WORDS = {"time", "timestamp", "datetime", "elapsed", "zeit", "uhrzeit", "tiempo", "hora"}
_TIME_WORDS |= {"temps", "heure", "tempo", "tijd", "klo", "tid", "время", "时间", "時間", "時刻"}
_TIME_NAMES = {("x", "value"), ("last", "changed"), ("epoch",), ("ts",), ("hh",)}
_COUNTERS = {"", "index", "no", "nr", "n", "row", "sample", "id", "scan", "record", "number"}
_TEMPERATURE_WORD = re.compile(
    r"temp(?!s$|o$).*|thermocouple|(?:t|tc|ch|channel|probe)\d*|温度|температура"
    r"|surface|core|top|bottom|tray|air|ambient"
)
_OTHER_QUANTITY = re.compile(
    r"rh|hum.*|.*feuchte?|batt.*|volt.*|press.*|lux|light|co2|rssi|power|energy|signal|thermopile"
    r"|serial|id|number|count|status|flags?|mode|door"
)
_DERIVED = re.compile(r"dew.*|taupunkt|set(?:point)?|target|limit|alarm|threshold|rise|delta")
_STATISTICS = {"avg", "average", "mean", "min", "max", "smp"}
# Words that leave the meaning alone, unlike "limit" in "core limit".
_FILLERS = {"temp", "temperature", "t", "ir", "probe", "sensor", "measured", "product", "food"}
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_DEGREES = re.compile(r"°\s*([a-zс]+)|\bdeg(?:rees?)?\b\.?")
_MAX_LENGTH = 300


class Heading(NamedTuple):
    """`units` holds every unit that is stated, known or not; more than one is a contradiction."""

    text: str
    words: tuple[str, ...]
    units: frozenset[str]

    def is_called(self, name: str) -> bool:
        """Whether this is the column `name`, give or take words such as "temperature".

        >>> [read_heading(text).is_called("core") for text in ("Core Temp [K]", "core_limit_c")]
        [True, False]
        """
        wanted, words = set(_words(name)), set(self.words)
        return wanted <= words and all(w in _FILLERS or w.isdigit() for w in words - wanted)

    def is_time(self) -> bool:
        if self.has_scale():
            return False
        if self.words in ((), ("t",)):  # A bare capital T is a temperature.
            return self.has_time_unit() or self.text == "t"
        return self.is_date() or self.words in _TIME_NAMES or not _TIME_WORDS.isdisjoint(self.words)

    def has_scale(self) -> bool:
        return not self.units.isdisjoint(TEMPERATURE.units)

    def names_temperature(self) -> bool:
        return any(map(_TEMPERATURE_WORD.fullmatch, self.words))

    def may_be_temperature(self) -> bool:
        if self.units and any(map(is_known, self.units)):
            return self.has_scale()
        for word in reversed(self.words):  # "Door temperature" is one, "probe battery" is not.
            if _OTHER_QUANTITY.fullmatch(word):
                return False
            if word.startswith("temp"):
                break
        return not self.is_counter()

    def is_derived(self) -> bool:
        """Whether it is in degrees without being a measured temperature, as a dew point is."""
        return any(map(_DERIVED.fullmatch, self.words))

    def is_unit(self) -> bool:
        return not {"unit", "units", "einheit", "unidad", "unité"}.isdisjoint(self.words)

    def has_time_unit(self) -> bool:
        return not self.units.isdisjoint(TIME.units)

    def is_date(self) -> bool:
        return len(self.words) == 1 and self.words[0] in _DATE_WORDS

    def mentions_date(self) -> bool:
        return not _DATE_WORDS.isdisjoint(self.words)

    def is_counter(self) -> bool:
        return not self.units and " ".join(self.words) in _COUNTERS


def read_heading(text: str, stated_unit: str = "") -> Heading:
    """`stated_unit` is the cell below the heading, where the table has a row of units.

    >>> heading = read_heading("Surface Temp (°F)")
    >>> heading.words, set(heading.units)
    (('surface', 'temp'), {'f'})
    """
    plain = re.sub(r"\btype[ _-]?k\b|\bk[ _-]?type\b", " ", _plain(text))  # This K is not kelvin.
    notes = _BRACKETS.findall(plain)
    outside = _BRACKETS.sub(" ", plain)
    units = {_UNITS.get(mark, mark) for mark in _DEGREES.findall(plain) if mark}
    words = _words(_DEGREES.sub(" ", outside))
    if words[1:] and words[-1] == "min" and _TIME_WORDS.isdisjoint(words) and words[0] != "t":
        words[-1] = "minimum"
    units |= {unit for note in notes if (unit := known_unit(note))}
    if (at := _place_of_unit(words, stated=bool(units))) is not None:
        units.add(_UNITS[words.pop(at)])
    if units and words[-1:] == ["in"]:
        words.pop()
    if not (units or stated_unit) and notes and _may_be_unit(notes[-1]) and words != ["date"]:
        units.add(notes[-1])  # Perhaps a unit unknown here, which must not pass for SI.
    if stated_unit.strip("-–"):
        units.add(known_unit(stated_unit) or _plain(stated_unit).strip("()[]"))
    return Heading(text, tuple(words), frozenset(units))


def known_unit(text: str) -> str | None:
    """The unit that `text` spells, if it is nothing but a unit.

    >>> known_unit("[deg F]"), known_unit("Seconds"), known_unit("oven")
    ('f', 's', None)
    """
    words = [word for word in _words(text) if word not in ("deg", "degree", "degrees", "in")]
    return _UNITS.get("".join(words))


def is_known(unit: str) -> bool:
    return unit in _UNITS


def _may_be_unit(note: str) -> bool:
    return re.fullmatch(r"[^\d\s:]+", note) is not None and note not in _STATISTICS


def _place_of_unit(words: list[str], *, stated: bool) -> int | None:
    """Which word is a unit: the last, as in surface_c, or a scale within, as in temp_f_avg."""
    if not words or (stated and words[-1] in ("c", "f", "k", "d", "h", "in")):
        return None  # The letter in "Probe C (°F)" names a channel.
    if words[-1] in _UNITS:
        return -1
    within = (at for at, word in enumerate(words) if at and word in _SCALES)
    return None if stated else next(within, None)


def _plain(text: str) -> str:
    # A degree sign often arrives damaged by an earlier program's wrong code page.
    text = re.sub(r"Â?[°º˚]|(?:ï¿½|[\ufffd?*])(?=[CF]\b)", "°", text[:_MAX_LENGTH])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)  # SurfaceTempF, but not mV.
    return re.sub(r"temp(?=[cfk]\b)", "temp ", unicodedata.normalize("NFKC", text).lower())


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+|%", _plain(text))
