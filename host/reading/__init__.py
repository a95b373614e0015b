"""The one reader of users' tables: whatever a spreadsheet or a logger saved, in SI and °C."""

from host.reading.flags import Reader, add_reading_flags
from host.reading.log import Log, read_log
from host.reading.table import Options

__all__ = ["Log", "Options", "Reader", "add_reading_flags", "read_log"]
