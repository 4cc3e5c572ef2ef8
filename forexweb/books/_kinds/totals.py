"""Rows summed by currency, as a preview shows them."""

import pandas as pd

from forexweb._storage.documents import Document

AMOUNTS = ("foreign_cents", "amount_cents", "home_cents")


def totals(rows: pd.DataFrame) -> list[Document]:
    rows = rows if {"month", "date"} & set(rows) else rows.assign(month=None)
    rows = rows if "currency" in rows else rows.assign(currency="")
    when = next(name for name in ("month", "date") if name in rows)
    return [
        {
            "currency": currency,
            "count": len(group),
            "first": str(days.min())[:10] if len(days) else "",
            "last": str(days.max())[:10] if len(days) else "",
        }
        | {name: int(group[name].sum()) for name in AMOUNTS if name in group}
        for currency, group in rows[rows.columns.intersection(["currency", when, *AMOUNTS])].groupby("currency")
        for days in [group[when].drop_duplicates().dropna()]
    ]
