"""One writer at a time, where order matters."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction


@contextmanager
def exclusively(name: str) -> Iterator[None]:
    """A transaction that waits for others of the same name. The lock lasts until the outermost transaction ends."""
    with transaction.atomic():
        if connection.vendor == "postgresql":  # SQLite's transactions already run one at a time
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [zlib.crc32(name.encode())])
        yield
