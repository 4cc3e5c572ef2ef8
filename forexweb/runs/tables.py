"""The tables of a run."""

from dataclasses import replace

from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from forexweb.display import formats
from forexweb.display.tables import Cell, Table, percent, row
from forexweb.runs import wording
from forexweb.runs.outcome import Outcome
from riskcore.risk._reduce.measures import MeasureName, Measures
from riskcore.risk._resolve.exposures import HEDGES
from riskcore.risk.inputs import ALL


def level_names() -> dict[str, str]:
    return {"currency": _("Currency"), "category": _("Category"), "fund": _("Fund"), "project": _("Project")}


def currency_name(code: str) -> str:
    return _("All currencies") if code == ALL else code


def period_name(period: str) -> str:
    return _("Whole period") if period == ALL else formats.month(period)


def source_name(outcome: Outcome, level: str, code: str) -> str:
    if level == "project":
        return {"": _("Outside any project"), HEDGES: _("Hedges")}.get(code, code)
    return outcome.name(code) if level in ("fund", "category") else code


def detail_link(outcome: Outcome, **place: str) -> str:
    return f"{reverse('run-detail', args=[outcome.run.pk])}?{urlencode(place)}"


def by_month(outcome: Outcome, measure: MeasureName, currency: str = ALL) -> Table:
    periods = [*outcome.months, ALL]
    rows = [
        row(
            Cell(outcome.name(code), link=detail_link(outcome, fund=code, currency=currency)),
            *(_measured(outcome, outcome.row(code, currency, period), measure) for period in periods),
            style=style,
        )
        for code, style in outcome.lines(currency)
    ]
    caption = f"{wording.measure_names()[measure]} · {currency_name(currency)}"
    not_added = _("Funds and months do not add up, because they are unlikely all to go badly at once.")
    note = f"{wording.measure_meanings(outcome.settings.confidence)[measure]} {not_added} {wording.sign_note()}"
    return Table(caption, [_("Fund"), *map(period_name, periods)], rows, note)


def by_fund(outcome: Outcome) -> Table:
    names = wording.measure_names()
    rows = [
        row(
            Cell(outcome.name(code), link=detail_link(outcome, fund=code)),
            *(_measured(outcome, outcome.row(code), measure) for measure in names),
            style=style,
        )
        for code, style in outcome.lines()
    ]
    return Table(
        _("Each fund on its own, over the whole period"), [_("Fund"), *names.values()], rows, wording.sign_note()
    )


def before_and_after(outcome: Outcome) -> Table:
    rows = [
        row(
            outcome.name(code),
            *(outcome.digits.cell(side[measure]) for measure in ("var", "es") for side in (figures["before"], figures)),
            style=style,
        )
        for code, style in outcome.lines()
        for figures in [outcome.row(code)]
    ]
    head = [_("Fund"), _("VaR before"), _("VaR after"), _("Shortfall before"), _("Shortfall after")]
    return Table(_("Before and after hedging"), head, rows, _("Every other figure is after hedging."))


def with_verdicts(table: Table, codes: list[str], verdicts: dict[str, Cell], named: bool = False) -> Table:
    """Adds each row's backtest verdict, if any. Unless the cells have `named` their horizon, it is one month."""
    if not verdicts:
        return table
    rows = [
        replace(each, cells=[*each.cells, verdicts.get(code, Cell(formats.DASH))])
        for code, each in zip(codes, table.rows, strict=True)
    ]
    return replace(table, head=[*table.head, _("Backtest") if named else _("Backtest, one month ahead")], rows=rows)


def one_line(outcome: Outcome, fund: str, currency: str) -> Table:
    """Every measure of one fund, category or total, by month."""
    names: dict[MeasureName, str] = {"var": "", "var_error": _("Simulation error"), **wording.measure_names()}
    names |= {"mean": _("Mean"), "p95": _("95th percentile")}
    rows = []
    for period in [*outcome.months, ALL]:
        figures = outcome.row(fund, currency, period)
        name = Cell(period_name(period), link=detail_link(outcome, fund=fund, currency=currency, period=period))
        cells = [*(_measured(outcome, figures, measure) for measure in names), percent(figures["loss_chance"])]
        rows.append(row(name, *cells, style="total" if period == ALL else ""))
    head = [_("Month"), *names.values(), _("Chance of a loss")]
    return Table(_("Budget variance by month"), head, rows, wording.sign_note())


def _measured(outcome: Outcome, figures: Measures, measure: MeasureName) -> Cell:
    return wording._digits_of(figures, measure, outcome.digits).cell(figures[measure])


def contributions(outcome: Outcome, level: str) -> Table:
    sources, var = outcome.results["sources"][level], outcome.row()["var"]
    *parts, total = outcome.digits.adding_up([source["contribution"] for source in sources])
    shares = [
        percent(cell.value / var if round(var) < 0 and cell.value is not None else None) for cell in [*parts, total]
    ]
    rows = [
        row(source_name(outcome, level, source["name"]), part, share)
        for source, part, share in zip(sources, parts, shares, strict=False)
    ]
    rows.append(row(_("Total"), total, shares[-1], style="total"))
    table = Table(_("Contributions to the Value-at-Risk"), [level_names()[level], _("Contribution"), _("Share")], rows)
    return replace(table, caption=f"{table.caption} · {table.head[0]}")
