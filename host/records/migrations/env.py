"""Alembic runs this file. `host.records.database` lends it a connection that holds the lock."""

from alembic import context

# pytest imports every module in search of examples, and then Alembic is not running.
if hasattr(context, "config"):
    context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
    context.run_migrations()
