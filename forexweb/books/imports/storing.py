"""Writing a checked extract into the books."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from forexweb.accounts import audit
from forexweb.accounts.models import Action
from forexweb.books.imports import bulk
from forexweb.books.imports.preview import new_projects, unknown_funds
from forexweb.books.models import (
    ADDABLE_KINDS,
    COMMITMENTS,
    BudgetRate,
    Category,
    Credit,
    DailyRate,
    Fund,
    Import,
    Kind,
    Project,
    ProjectTerms,
    Quote,
    Slice,
    Structure,
    Transaction,
)
from forexweb.extracts import Extract
from forexweb.extracts.kinds.spend_models import terms_of
from riskcore import Refusal
from riskcore.rates.curves import MARKET_COLUMNS

SLICE_KEY = ["fiscal_year", "period", "month", "fund", "currency"]
LINE = ["row", "posted", "foreign_cents", "home_cents", "document", "reference"]
INVOICE = [*LINE, "fund_centre", "cost_centre", "account", "capability"]
_RATE = ["date", "currency", "rate", "legacy", "monthly"]


def write(source: Import, extract: Extract) -> None:
    if source.adds and source.kind not in ADDABLE_KINDS:
        raise Refusal("This kind of extract can only replace what the books hold.")
    rows = extract.rows
    if "project" in rows:
        Project.objects.bulk_create([Project(name=name) for name in new_projects(rows)])
    match source.kind:
        case Kind.LEDGER:
            _write_ledger(source, extract)
        case Kind.RATES:
            bulk.insert(DailyRate, rows[rows.columns.intersection(_RATE)].assign(source_id=source.pk))
        case Kind.BUDGET:
            bulk.insert(BudgetRate, rows[["month", "currency", "rate"]].assign(source_id=source.pk))
        case Kind.PAYMENTS | Kind.HEDGES:
            rows = rows.assign(
                source_id=source.pk,
                fund_id=rows["fund"].map(_fund_ids(source, rows)),
                month=rows["date"].dt.strftime("%Y-%m"),
            )
            model = COMMITMENTS[source.kind]
            bulk.insert(model, rows[[field.attname for field in model._meta.fields if field.attname in rows]])
        case Kind.PROJECTS:
            bulk.insert(ProjectTerms, rows.drop(columns="row").assign(source_id=source.pk))
        case Kind.MARKET:
            prices = {name: rows[name].astype(object).where(rows[name].notna(), None) for name in MARKET_COLUMNS[4:]}
            bulk.insert(Quote, rows[MARKET_COLUMNS].assign(**prices, source_id=source.pk))
        case Kind.MODELS:
            _write_structures(source, rows)


def _fund_ids(source: Import, rows: pd.DataFrame) -> dict[str, int]:
    """An unknown fund is added where the importer said, or stops the import. It is never dropped."""
    if unknown := unknown_funds(rows):
        if not source.new_funds:
            raise Refusal(
                "Row %(row)s, column FUND: the books do not have these funds: %(funds)s. "
                "Add them first, or give a category for them (--add-funds).",
                row=int(rows["row"][rows["fund"].isin(unknown)].iloc[0]),
                funds=", ".join(unknown),
            )
        if clash := Category.objects.filter(code__in=unknown).first():
            raise Refusal("%(code)s is the code of a category, so it cannot name a fund.", code=clash.code)
        Fund.objects.bulk_create(
            Fund(code=code, name_en=code, name_fr=code, category=source.new_funds) for code in unknown
        )
        audit.record(source.created_by, Action.FUND, f"{', '.join(unknown)}: #{source.pk}")
    return dict(Fund.objects.values_list("code", "pk"))


def _write_ledger(source: Import, extract: Extract) -> None:
    rows, funds = extract.rows, _fund_ids(source, extract.rows)
    groups = rows.groupby(SLICE_KEY, observed=True)
    totals = groups[["foreign_cents", "home_cents"]].sum().assign(invoices=groups.size())
    # A slice whose invoices are all gone from the ledger is stored empty, so that it still replaces the old one.
    held = pd.MultiIndex.from_frame(extract.slices.loc[extract.slices["fund"].isin(list(funds)), SLICE_KEY])
    totals = totals.reindex(totals.index.append(held.difference(totals.index)), fill_value=0).reset_index()
    slices = Slice.objects.bulk_create(
        Slice(source=source, fund_id=funds[total.pop("fund")], **total) for total in totals.to_dict("records")
    )
    ids = np.array([each.pk for each in slices], dtype="int64")[groups.ngroup()]
    unnumbered = [name for name in ("document", "reference") if not any(np.asarray(rows[name]))]  # the default will do
    invoices = rows[INVOICE].drop(columns=unnumbered).assign(slice_id=ids)
    bulk.insert(Transaction, invoices.take(ids.argsort(kind="stable")))  # in the order of the index, which is faster
    credits = extract.credits.merge(totals[SLICE_KEY].assign(slice_id=[each.pk for each in slices]))
    bulk.insert(Credit, credits[[*LINE, "slice_id"]])


def _write_structures(source: Import, rows: pd.DataFrame) -> None:
    funds = _fund_ids(source, rows)
    Structure.objects.bulk_create(
        Structure(source=source, fund_id=funds[fund], currency=currency, terms=list(map(asdict, terms_of(own))))
        for (fund, currency), own in rows.groupby(["fund", "currency"])
    )
