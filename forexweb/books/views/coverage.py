"""What the books cover, and what the next run lacks."""

import pandas as pd
from django.conf import settings as django_settings
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.books import frames
from forexweb.books.models import Import, Kind
from forexweb.display import formats
from forexweb.display.tables import Row, Table, number, row
from riskcore.fiscal import fiscal_year, months_of
from riskcore.rates.holes import hole_warnings
from riskcore.risk._statements.cutoff import cut_short
from riskcore.risk.inputs import Books, Settings, budget_gaps, gaps, list_months


@needs("inspect")
def coverage(request: Request) -> HttpResponse:
    books, as_of = frames.read_books(), frames.latest_as_of()
    if not as_of:
        answer = _("The books are empty. An administrator uploads a ledger, exchange rates and budget rates here.")
        return render(request, "books/coverage.html", {"answer": answer, "steps": _first_steps()})
    settings = Settings(as_of)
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
            formats.said(each) for each in (*lacking, *cut_short(books.postings), *hole_warnings(books.rates))
        ],
        "covered": _covered(books),
        "steps": _first_steps(),
    }
    return render(request, "books/coverage.html", context)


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
    def line(name: str, index: pd.Index) -> Row:
        if index.empty:
            return row(name, formats.DASH, formats.DASH, number(0), "")
        months = index if isinstance(index, pd.PeriodIndex) else index.to_period("M")
        holes = pd.period_range(months[0], months[-1]).difference(months)
        return row(name, str(index[0])[:10], str(index[-1])[:10], number(len(index)), list_months(holes))

    rows = [line(_("Ledger"), books.foreign.index)]
    for name, frame in ((_("Exchange rates"), books.rates), (_("Budget rates"), books.budget)):
        frame = frame.reindex(columns=books.all_currencies)
        rows += [line(f"{name} · {currency}", column.dropna().index) for currency, column in frame.items()]
    return Table(
        _("What the books cover"), [_("Item"), _("From"), _("To"), _("Months or days"), _("Missing months")], rows
    )
