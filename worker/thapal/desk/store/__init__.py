"""The desk's database: SQLite for one desk, PostgreSQL for several."""

from thapal.desk.store.database import Store, StoreUnavailable, open_store

__all__ = ["Store", "StoreUnavailable", "open_store"]
