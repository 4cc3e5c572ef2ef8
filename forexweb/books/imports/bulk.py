"""Storing many rows without making a model instance of each."""

from itertools import chain
from typing import Any

import pandas as pd
from django.db import connection, models

CHUNK = 50_000


def insert(model: type[models.Model], rows: pd.DataFrame) -> None:
    """The frame's columns are the table's."""
    table, columns = model._meta.db_table, ", ".join(map(connection.ops.quote_name, rows.columns))
    chunks = (rows.iloc[start : start + CHUNK] for start in range(0, len(rows), CHUNK))
    records: Any = chain.from_iterable(
        zip(*map(_values, (chunk[name] for name in chunk)), strict=True) for chunk in chunks
    )
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                for record in records:
                    copy.write_row(record)
        else:
            cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({', '.join(['%s'] * rows.shape[1])})", records)


def _values(column: pd.Series) -> list[object]:
    if column.dtype.kind == "M":
        return [None if day == "NaT" else day for day in column.to_numpy().astype("datetime64[D]").astype(str).tolist()]
    return column.tolist()
