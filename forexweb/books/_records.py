"""Reading many rows without keeping a Python object for each."""

import numpy as np
import pandas as pd
from django.db import connection
from django.db.models import QuerySet

_CHUNK = 50_000


def records(values: QuerySet, dtype: np.dtype) -> np.ndarray:
    """The rows of a `values_list`. Select a date as text: numpy reads one much faster than a driver builds one."""
    with connection.cursor() as cursor:
        cursor.execute(*values.query.sql_with_params())
        parts = [np.array(chunk, dtype) for chunk in iter(lambda: cursor.fetchmany(_CHUNK), [])]
    return np.concatenate([np.empty(0, dtype), *parts])


def plain_frame(values: QuerySet, columns: list[str]) -> pd.DataFrame:
    """The rows of a `values_list` of texts and numbers, which need none of Django's conversions."""
    with connection.cursor() as cursor:
        cursor.execute(*values.query.sql_with_params())
        return pd.DataFrame(cursor.fetchall(), columns=columns)
