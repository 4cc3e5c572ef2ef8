"""What the books cover, and what the next run lacks."""

import numpy as np
import pandas as pd
from django.conf import settings as django_settings
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.books import frames, invoices
from forexweb.books.models import Import, Kind
from forexweb.display import formats
from forexweb.display.tables import Cell, Table, number, row
from riskcore.arrays import days_of
from riskcore.fiscal import fiscal_year, months_of
from riskcore.rates.holes import hole_warnings
from riskcore.risk._resolve.coverage import gaps
from riskcore.risk._statements.cutoff import HABIT_MONTHS, cut_short
from riskcore.risk.inputs import DORMANT_MONTHS, Books, Settings, budget_gaps, list_months

_MOST_APART = 5


@needs("inspect")
def coverage(request: Request) -> HttpResponse:
    if not (as_of := frames.latest_as_of()):
        answer = _("The books are empty. An administrator uploads a ledger, exchange rates and budget rates here.")
        return render(request, "books/coverage.html", {"answer": answer, "steps": _first_steps()})
    settings = Settings(as_of)
    books = frames._without_postings(str(settings.last_month - DORMANT_MONTHS))  # older spending is no exposure
    known = books.known_at(settings)
    if lacking := gaps(known, settings):
        answer = _("A run as of %(date)s cannot start yet. This is what it lacks.")
    elif lacking := budget_gaps(known, _to_year_end(settings)):
        answer = _("A run as of %(date)s can start, but its report would have no outlook for the fiscal year.")
    else:
        answer = _("The books are ready for a run as of %(date)s.")
    context = {
        "answer": answer % {"date": formats.day(as_of)},
        "warnings": [
            formats.said(each)
            for each in (*lacking, *cut_short(_latest_postings(settings.last_month)), *hole_warnings(books.rates))
        ],
        "covered": _covered(books),
        "steps": _first_steps(),
    }
    return render(request, "books/coverage.html", context)


def _latest_postings(last: pd.Period) -> pd.DataFrame:
    """The last month's postings, and the days of the earlier ones."""
    earlier = invoices.posting_days(str(last - HABIT_MONTHS), str(last - 1), by_series=False)
    return pd.concat([earlier.astype({"month": "period[M]"}), invoices.postings(str(last))[["month", "date"]]])


def _first_steps() -> list[tuple[str, bool]]:
    """What to upload, in order, and whether it is in. Empty once all are."""
    held = set(Import.objects.in_force().values_list("kind", flat=True))
    steps = [
        (_("Upload a year or more of daily exchange rates."), Kind.RATES in held),
        (_("Upload the ledger, or enter planned payments."), bool(held & {Kind.LEDGER, Kind.PAYMENTS})),
        (_("Upload the budget rates, to the end of the fiscal year."), Kind.BUDGET in held),
    ]
    return [] if all(done for _step, done in steps) else steps


def _to_year_end(settings: Settings) -> Settings:
    first = django_settings.FIRST_MONTH
    return Settings(
        settings.as_of, (months_of(fiscal_year(settings.last_month + 1, first), first)[-1] - settings.last_month).n
    )


def _covered(books: Books) -> Table:
    def line(name: str, dates: np.ndarray) -> list[str | Cell]:
        if not len(dates):
            return [name, formats.DASH, formats.DASH, number(0), ""]
        months = dates[[0, -1]].astype("datetime64[M]")
        every = np.arange(months[0], months[1] + 2)
        holes = every[:-1][np.diff(dates.searchsorted(every.astype(dates.dtype))) == 0]
        missing = list_months(pd.PeriodIndex(holes, freq="M")) if len(holes) else ""
        return [name, str(dates[0]), str(dates[-1]), number(len(dates)), missing]

    def months_in(frame: pd.DataFrame) -> np.ndarray:
        return frame.index.asi8.astype("datetime64[M]")

    rows, currencies = [row(*line(_("Ledger"), months_in(books.foreign)))], books.all_currencies
    for name, frame, dates in (
        (_("Exchange rates"), books.rates, days_of(books.rates.index)),
        (_("Budget rates"), books.budget, months_in(books.budget)),
    ):
        alike: dict[bytes, list[str]] = {}
        for currency, known in zip(currencies, frame.reindex(columns=currencies).notna().to_numpy().T, strict=True):
            alike.setdefault(known.tobytes(), []).append(currency)
        most = max(alike.values(), key=len, default=[])
        for known, codes in alike.items():
            # The many currencies that are covered alike share a line, so that the odd ones stand out.
            shared = codes is most and len(codes) > _MOST_APART
            for named in [_("%(count)s currencies") % {"count": len(codes)}] if shared else codes:
                rows.append(row(*line(f"{name} · {named}", dates[np.frombuffer(known, bool)])))
    return Table(
        _("What the books cover"), [_("Item"), _("From"), _("To"), _("Months or days"), _("Missing months")], rows
    )
