"""The curves in force, as a sentence, a chart and tables."""

from datetime import date

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from forexweb.books import frames
from forexweb.books.models import Hedge, Quote
from forexweb.display import formats
from forexweb.display.blocks import Block, Text
from forexweb.display.charts import Chart, Mark
from forexweb.display.tables import Cell, Table, money, number, percent, rate, row
from riskcore import Message
from riskcore.arrays import days_of
from riskcore.contracts import OPTIONS, Contract
from riskcore.rates.curves import STALE_DAYS, Curve, curves_at, spot_of


def blocks(today: date, chosen: str | None) -> list[Block]:
    quotes, hiding = frames._quotes()
    market = quotes[~hiding]
    if market.empty:
        text = _(
            "There are no market prices yet. With a dealer’s forward rates, open hedges are marked against them, "
            "the workbench prices from them, and runs can be centred on them."
        )
        return [Text(text, "answer")]
    hedges = list(Hedge.objects.current().filter(date__gt=frames.latest_rate_date() or today))
    currencies = sorted({*market["currency"], *frames.exposed_codes()})
    rates = frames.daily_rates(currencies)
    curves, notes = curves_at(market, rates, today, currencies)
    set_aside = quotes[hiding & (quotes["date"] == quotes.groupby("currency")["date"].transform("max"))]
    notes += [
        Message(
            "The %(currency)s forward rates of %(date)s cannot be used: there is no spot rate for that day.",
            currency=currency,
            date=day,
        )
        for currency, day in set_aside[["currency", "date"]].drop_duplicates().to_numpy()
    ]
    found: list[Block] = [_answer(curves, currencies, today), *(Text(formats.said(note), "warning") for note in notes)]
    if curves:
        curve = curves.get(chosen or "") or next(iter(curves.values()))
        found += [_in_force(curves, today), _curve(curve, spot_of(market, rates, curve.currency, curve.quoted))]
    if hedges and curves and (day := frames.latest_rate_date()):
        found.append(_marks(hedges, curves_at(market, rates, day, currencies)[0], rates, day))
    return found


def _answer(curves: dict[str, Curve], currencies: list[str], today: date) -> Text:
    fresh = [code for code, curve in curves.items() if (today - curve.quoted).days <= STALE_DAYS]
    if len(fresh) == len(currencies):
        oldest = min(curve.quoted for curve in curves.values())
        text = _("Every currency has recent prices, the oldest of %(date)s.") % {"date": formats.day(oldest)}
    else:
        lacking = ", ".join(code for code in currencies if code not in fresh)
        text = _("New market prices are needed for %(currencies)s.") % {"currencies": lacking}
    return Text(text, "answer")


def _in_force(curves: dict[str, Curve], today: date) -> Table:
    rows = [
        row(
            Cell(code, link=f"?currency={code}"),
            formats.day(curve.quoted),
            number((today - curve.quoted).days),
            number(round(curve.longest * 12)),
            percent(float(curve.growth(1)) - 1, 2),
            percent(None if (volatility := curve.volatility(1)) is None else float(volatility), 1),
        )
        for code, curve in curves.items()
    ]
    head = [_("Currency"), _("Quoted on"), _("Age in days"), _("Longest term in months")]
    head += [_("One-year forward against spot"), _("One-year volatility")]
    note = _("A curve is all the terms quoted on a currency’s latest day. Select a currency to see its curve.")
    return Table(_("Curves in force"), head, rows, note)


def _curve(curve: Curve, spot: float) -> Chart:
    stored = Quote.objects.current().filter(currency=curve.currency, date=curve.quoted)
    quotes = list(stored.select_related("source").order_by("months"))
    title = _("%(currency)s forward rates of %(date)s") % {
        "currency": curve.currency,
        "date": formats.day(curve.quoted),
    }
    rows = [
        row(
            str(each.months or _("Spot rate")),
            rate(float(each.forward)),
            *(percent(None if price is None else price / 100, 2) for price in (each.volatility, each.interest)),
            Cell(str(each.source), link=each.source.get_absolute_url()),
        )
        for each in quotes
    ]
    head = [_("Term in months"), _("Forward rate"), _("Volatility"), _("Home interest"), _("File")]
    note = _("To correct a quote, enter it again, or open its file and withdraw it.")
    years = np.append(0, curve.ratios.index)
    months, forwards = (years * 12).round().tolist(), (spot * curve.growth(years)).tolist()
    marks = [
        Mark("line", _("Forward rate"), months, forwards),
        Mark("dashes", _("Spot rate"), months, [spot] * len(months), "ink"),
    ]
    return Chart(title, marks, Table("", head, rows, note), x_title=_("Term in months"), table_shown=True)


def _marks(hedges: list[Hedge], curves: dict[str, Curve], rates: pd.DataFrame, day: date) -> Table:
    gains: dict[str, list[float]] = {}
    for each in hedges:
        curve, gain = curves.get(each.currency), np.nan
        if curve and each.currency in rates and (each.kind not in OPTIONS or len(curve.volatilities)):
            contract = Contract(each.kind, 0, each.amount, float(each.rate), float(each.premium))  # type: ignore[arg-type]
            due = float(curve.years(days_of([each.date]))[0])
            gain = float(contract.mark(rates[each.currency].dropna().iloc[-1], curve, 0, due, volatility=0))
        gains.setdefault(each.currency, []).append(gain)
    rows = [
        row(code, number(len(own)), money(None if np.isnan(sum(own)) else formats.rounded(sum(own))))
        for code, own in sorted(gains.items())
    ]
    note = _(
        "Each is marked against the forward rate for its own date and discounted, less any premium paid. "
        "A dash means that a curve is missing, or a volatility for an option."
    )
    title = _("Open hedges on %(date)s") % {"date": formats.day(day)}
    return Table(title, [_("Currency"), _("Contracts"), _("Gain (+) or loss (−) so far")], rows, note)
