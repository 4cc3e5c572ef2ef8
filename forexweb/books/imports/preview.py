"""What an import would do, as plain data that is kept with it."""

from datetime import date

import pandas as pd

from forexweb import extracts
from forexweb._storage import documents
from forexweb._storage.documents import Document
from forexweb.books import _rate_history, _replacing, frames, invoices, reversals
from forexweb.books.imports import plausibility, project_checks
from forexweb.books.models import COMMITMENTS, DailyRate, Fund, Kind, Project, Quote, Slice
from riskcore import Message
from riskcore.rates.holes import hole_warnings
from riskcore.risk._statements.cutoff import HABIT_MONTHS, cut_short

SLICE = list(Slice.key)
AMOUNTS = ("foreign_cents", "amount_cents", "home_cents")


def describe(kind: str, extract: extracts.Extract, adds: bool = False, past_until: date | None = None) -> Document:
    rows = extract.rows
    reached = _replacing.foreseen(kind, rows, past_until) if kind in COMMITMENTS else None
    cancelled = reversals.foreseen(extract, adds) if kind == Kind.LEDGER else rows[:0]
    return {
        "reading": [fact.to_dict() for fact in extract.reading],
        "columns": list(extract.columns.items()),
        "ignored": list(extract.ignored),
        "kept": len(rows),
        "left_out": {str(reason): int(count) for reason, count in extract.left_out["reason"].value_counts().items()},
        "totals": _totals(rows.drop(cancelled.index, errors="ignore") if len(cancelled) else rows),
        "cancelled": _totals(cancelled),
        "replaces": _replaced(kind, extract) if reached is None else _totals(reached.query("~stays")),
        "stays": [] if reached is None else _totals(reached.query("stays")),
        "new_funds": unknown_funds(rows),
        "terms": rows.astype({"rate": float}).to_dict("records") if kind == Kind.PROJECTS else [],
    } | (_ledger_sums(extract) if kind == Kind.LEDGER else {})


def _ledger_sums(extract: extracts.Extract) -> Document:
    """Home cents by reason ("" for what is kept), and what each document type holds."""
    sums = extract.sums
    typed = sums[sums["reason"].isin(["", "not_invoice", "home_currency", "not_positive"]) & (sums["type"] != "")]
    typed = typed.assign(left_out_cents=typed["home_cents"].where(typed["reason"] != "", 0))
    figures = typed.groupby("type", observed=True)[["rows", "foreign_debit_cents", "left_out_cents"]].sum()
    return {
        "cents": {str(key): int(cents) for key, cents in sums.groupby("reason")["home_cents"].sum().items()},
        "types": [
            {"type": name, "counts": name in extract.document_types} | {key: int(value) for key, value in own.items()}
            for name, own in figures.sort_values("foreign_debit_cents", ascending=False, kind="stable").iterrows()
        ],
    }


def warnings(kind: str, extract: extracts.Extract, adds: bool = False) -> list[Message]:
    rows = extract.rows
    if kind == Kind.MODELS or rows.empty:
        return []
    if kind == Kind.RATES:
        together = _rate_history.foreseen(rows)
        return [*plausibility._leaps(together, rows), *hole_warnings(together)]
    rates = frames.daily_rates(list(rows["currency"].unique()))
    found = plausibility.without_rates(rows, rates)
    if kind == Kind.PROJECTS:
        found += project_checks.of_terms(rows, rates)
    elif kind == Kind.PAYMENTS:
        found += project_checks.of_payments(extract)
    elif kind == Kind.HEDGES:
        found += project_checks.of_hedges(rows)
    elif kind == Kind.BUDGET:
        found += plausibility.odd_budget_rates(rows, rates)
        found += plausibility.missing_months(frames.budget_rates().index, rows["month"].unique())
    elif kind == Kind.LEDGER:
        found += plausibility.odd_invoices(rows, rates)
        found += plausibility.lacking_reversals(
            rows[rows["reference"] != ""].drop(list(extract.cancelled), errors="ignore")
        )
        found += plausibility.missing_months(frames.covered_months(), extract.months)
        found += plausibility.silent_funds(frames.monthly_spend()[0], rows, extract.months)
        found += cut_short(_posting_days(extract, adds))
    return found


def _posting_days(extract: extracts.Extract, adds: bool) -> pd.DataFrame:
    """Up to the file's last month, as the books would hold them."""
    brought = extract.rows[["month", "posted"]].drop_duplicates().rename(columns={"posted": "date"})
    last = brought["month"].max()
    held = invoices.posting_days(str(pd.Period(last, "M") - HABIT_MONTHS), last)
    held = held if adds else held[~reversals.replaced_by(extract, held)]
    return pd.concat([brought, held[["month", "date"]].drop_duplicates()]).astype({"month": "period[M]"})


def unknown_funds(rows: pd.DataFrame) -> list[str]:
    if "fund" not in rows:
        return []
    return sorted(set(rows["fund"].unique()) - set(Fund.objects.values_list("code", flat=True)))


def new_projects(rows: pd.DataFrame) -> list[str]:
    return sorted(set(rows["project"]) - {"", *Project.objects.values_list("name", flat=True)})


def question(doubt: extracts.Ambiguity | extracts.UnknownColumns) -> Document:
    asked = {"reasons": [reason.to_dict() for reason in doubt.reasons]}
    if isinstance(doubt, extracts.Ambiguity):
        answers = {
            choice: {"label": each.label.to_dict(), "options": dict(each.options)}
            for choice, each in doubt.answers.items()
        }
        return asked | {"option": doubt.option, "choices": list(doubt.choices), "answers": answers}
    return asked | {"headings": list(doubt.headings)}


def pack_left_out(extract: extracts.Extract) -> bytes:
    return documents.pack({name: extract.left_out[name].tolist() for name in ("row", "reason", "text")})


def _totals(rows: pd.DataFrame) -> list[Document]:
    rows = rows if {"month", "date"} & set(rows) else rows.assign(month=None)
    when = next(name for name in ("month", "date") if name in rows)
    return [
        {
            "currency": currency,
            "count": len(own),
            "first": str(days.min())[:10] if len(days) else "",
            "last": str(days.max())[:10] if len(days) else "",
        }
        | {name: int(own[name].sum()) for name in AMOUNTS if name in own}
        for currency, own in rows[rows.columns.intersection(["currency", when, *AMOUNTS])].groupby("currency")
        for days in [own[when].drop_duplicates().dropna()]
    ]


def _replaced(kind: str, extract: extracts.Extract) -> list[Document]:
    """By currency: how many figures in the books give way, and over which dates."""
    rows = extract.rows
    match kind:
        case Kind.LEDGER:
            held = frames.frame(
                Slice.objects.current().filter(invoices__gt=0),
                *SLICE[:2],
                "fund__code",
                "currency",
                "month",
                "invoices",
                "home_cents",
            )
            hit = (
                held.rename(columns={"fund__code": "fund"})
                .astype({"fiscal_year": int, "period": int})
                .merge(extract.slices[SLICE])
            )
            counts = hit.groupby("currency")["invoices"].sum()
            return [total | {"count": int(counts[total["currency"]])} for total in _totals(hit)]
        case Kind.RATES:
            stored = DailyRate.objects.in_force().filter(currency__in=list(rows["currency"].unique()))
            stored = stored.filter(date__range=(rows["date"].min(), rows["date"].max())) if len(rows) else stored
            stored = stored.order_by("-monthly", "-legacy", "pk")
            held = frames.frame(stored, "date", "currency", "rate", "legacy", "monthly")
            held = held.drop_duplicates(["date", "currency"], keep="last").astype({"date": rows["date"].dtype})
            rows, held = (each.assign(rank=_rate_history.ranks(each)) for each in (rows, held))
            both = rows.merge(held, on=["date", "currency"], suffixes=("", "_held"))
            return _totals(both[(both["rate"] != both["rate_held"]) & (both["rank"] <= both["rank_held"])])
        case Kind.BUDGET:
            held = frames.budget_rates().rename(index=str).stack().dropna()
            before = held.reindex(pd.MultiIndex.from_frame(rows[["month", "currency"]])).to_numpy(dtype=float)
            return _totals(rows[pd.notna(before) & (before != rows["rate"].astype(float))])
        case Kind.PROJECTS:
            return _totals(rows.merge(frames.projects()[["project", "currency"]]))
        case Kind.MARKET:
            held = frames.market().astype({"date": rows["date"].dtype})
            return _totals(rows.merge(held[list(Quote.key)]))
    fixed = frames.structures()
    series = rows.drop_duplicates(["fund", "currency"])
    return _totals(series[[each in fixed for each in zip(series["fund"], series["currency"], strict=True)]])
