"""Writing a checked extract into the books."""

from dataclasses import asdict

import pandas as pd

from forexweb.books import bulk
from forexweb.books.models import BudgetRate, DailyRate, Fund, Import, Kind, Slice, Structure, Transaction
from forexweb.extracts import Extract
from forexweb.extracts.models import terms_of
from riskcore import Refusal

SLICE_KEY = ["fiscal_year", "period", "month", "fund", "currency"]
INVOICE = ["row", "posted", "foreign_cents", "home_cents", "fund_centre", "cost_centre", "account", "capability"]


def write(source: Import, extract: Extract) -> None:
    rows = extract.rows
    match source.kind:
        case Kind.LEDGER:
            _write_ledger(source, rows)
        case Kind.RATES:
            bulk.insert(DailyRate, rows[["date", "currency", "rate", "legacy"]].assign(source_id=source.pk))
        case Kind.BUDGET:
            bulk.insert(BudgetRate, rows[["month", "currency", "rate"]].assign(source_id=source.pk))
        case Kind.MODELS:
            _write_structures(source, rows)


def _fund_ids(rows: pd.DataFrame) -> dict[str, int]:
    known = dict(Fund.objects.values_list("code", "pk"))
    if len(strangers := rows[~rows["fund"].isin(list(known))]):
        raise Refusal(
            "Row %(row)s, column FUND: the books do not have these funds: %(funds)s.",
            row=int(strangers["row"].iloc[0]),
            funds=", ".join(strangers["fund"].unique()),
        )
    return known


def _write_ledger(source: Import, rows: pd.DataFrame) -> None:
    funds = _fund_ids(rows)
    groups = rows.groupby(SLICE_KEY, observed=True)
    totals = groups[["foreign_cents", "home_cents"]].sum().assign(invoices=groups.size()).reset_index()
    slices = Slice.objects.bulk_create(
        Slice(source=source, fund_id=funds[total.pop("fund")], **total) for total in totals.to_dict("records")
    )
    ids = pd.Series([each.pk for each in slices], dtype="int64").to_numpy()
    bulk.insert(Transaction, rows[INVOICE].assign(slice_id=ids[groups.ngroup()]).sort_values("slice_id", kind="stable"))


def _write_structures(source: Import, rows: pd.DataFrame) -> None:
    funds = _fund_ids(rows)
    Structure.objects.bulk_create(
        Structure(source=source, fund_id=funds[fund], currency=currency, terms=list(map(asdict, terms_of(own))))
        for (fund, currency), own in rows.groupby(["fund", "currency"])
    )
