"""The one reader of users' tables: whatever a spreadsheet or a logger saved, in SI and °C."""

from host.reading.log import Log, read_log

__all__ = ["Log", "read_log"]
