"""The changes of settings that devices have announced."""

from sqlalchemy import select

from host.records.rows import Filter, Record
from host.records.schema import messages
from host.records.store import Store, conditions
from shared_models.messages import ALERT

_NAME = "settings_changed"


def changes(store: Store, wanted: Filter) -> list[Record]:
    """Oldest first. One that was made under another product or lot bears on this one too."""
    period = Filter(ALERT, start=wanted.start, end=wanted.end, device=wanted.device)
    query = select(*(messages.c[name] for name in Record._fields)).where(*conditions(period))
    query = query.where(messages.c.payload.contains(_NAME)).order_by(messages.c.number)
    with store.database.reading() as connection:
        found = map(Record._make, connection.execute(query).all())
    return [alert for alert in found if alert.fields.get("alert") == _NAME]
