"""When each device was last heard, and an index that finds the result that it sent last."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.add_column("statuses", sa.Column("heard", sa.DateTime(timezone=True)))
    op.execute("UPDATE statuses SET heard = received")
    op.create_index("messages_by_arrival", "messages", ["device", "kind", "number"])
