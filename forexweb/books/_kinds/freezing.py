"""The shapes that the books take in a run's inputs, and how each shape is cut to some funds."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from forexweb._storage.documents import Document


def as_records(rows: pd.DataFrame) -> list[Any]:
    return rows.astype(object).where(rows.notna(), None).to_dict("records")


def as_frame(frame: pd.DataFrame) -> Any:
    cells = frame.astype(object).where(frame.notna(), None)
    return {"index": list(frame.index.astype(str)), "columns": list(frame.columns), "data": cells.to_numpy().tolist()}


def as_columns(rows: pd.DataFrame) -> Document:
    written = rows.astype(dict.fromkeys(rows.columns.intersection(["month", "date", "known"]), str)).round(2)
    return {name: written[name].astype(object).where(rows[name].notna(), None).tolist() for name in rows}


def shared(value: Any, funds: Collection[str]) -> Any:
    """It belongs to no fund."""
    return value


def records_in(rows: list[Document], funds: Collection[str]) -> list[Document]:
    return [row for row in rows if row["fund"] in funds]


def series_in(frame: Document, funds: Collection[str]) -> Document:
    kept = [at for at, (fund, _currency) in enumerate(frame["columns"]) if fund in funds]
    data = [[month[at] for at in kept] for month in frame["data"]]
    return {"index": frame["index"], "columns": [frame["columns"][at] for at in kept], "data": data}


def columns_in(columns: Document, funds: Collection[str]) -> Document:
    kept = [at for at, fund in enumerate(columns.get("fund", [])) if fund in funds]
    return {name: [column[at] for at in kept] for name, column in columns.items()}
