"""What a user can say about a file that the file does not settle."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Options:
    """`columns` maps a role, such as surface or time, to a heading or a column's number.

    `start` and `end` are as typed after --from and --to. Empty text leaves a matter to the file.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
    time_unit: str = ""
    date_order: str = ""
    time_zone: str = ""
    decimal: str = ""
    sheet: str = ""
    start: str = ""
    end: str = ""


NO_OPTIONS = Options()
