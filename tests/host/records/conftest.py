from tests.helpers.databases import database, postgresql, store

__all__ = ["database", "postgresql", "store"]
