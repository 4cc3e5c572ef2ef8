"""The page of a currency that is modelled from one rate a month."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from forexweb.display import formats
from forexweb.display.charts import Chart, Mark, month_places
from forexweb.display.tables import Cell, Table, number, percent, row
from riskcore.rates._monthly import FULL_MONTHS, MonthlyFit


def describe(currency: str, fit: MonthlyFit, home: str, from_ledger: bool) -> dict[str, Any]:
    anchor = fit.anchor or home
    answer = _(
        "%(currency)s has one rate a month. It follows %(anchor)s, and moves about %(scale)s a month against it, "
        "with a trend of %(trend)s a year."
    ) % {
        "currency": currency,
        "anchor": anchor,
        "scale": formats.percent(fit.scale, 2),
        "trend": formats.percent(np.expm1(12 * fit.trend), 1),
    }
    ledger = _("The books hold no market rates for it, so the rates that the ledger booked each month stand in.")
    short = _("Its history is short, so its usual move leans on that of a floating currency.")
    rows = [
        row(_("Anchor"), Cell(anchor, unit="number")),
        row(_("Usual move in a month"), percent(fit.scale, 2)),
        row(_("Trend in a month"), percent(np.expm1(fit.trend), 2)),
        row(_("Monthly moves"), number(len(fit.moves))),
        row(_("Last rate"), Cell(formats.day(fit.dated.date()), unit="number")),
    ]
    note = _(
        "The anchor is the currency that it has kept closest to over three years. Its own moves come on top of the "
        "anchor’s, with heavy tails and a small chance of a devaluation each month. A negative trend makes it cheaper. "
        "In a run centred on a forward curve, the curve replaces the trend."
    )
    return {
        "answer": answer,
        "warnings": [ledger] * from_ledger + [short] * (len(fit.moves) < FULL_MONTHS),
        "main_chart": _moves(fit, anchor) if len(fit.moves) else None,
        "tables": [Table(_("Monthly model"), [_("Coefficient"), _("Value")], rows, note)],
    }


def _moves(fit: MonthlyFit, anchor: str) -> Chart:
    moves, title = np.expm1(fit.moves), _("Monthly moves against %(anchor)s") % {"anchor": anchor}
    rows = [row(formats.month(day), percent(move, 2)) for day, move in moves[::-1].items()]
    return Chart(
        title,
        [Mark("bars", "", month_places(moves.index.to_period("M")), (100 * moves).round(2).tolist())],
        Table(title, [_("Month"), _("Move")], rows),
        y_title=_("Per cent"),
        x_kind="date",
    )
