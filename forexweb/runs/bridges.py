"""The bridge between two runs, as a chart and its table."""

from datetime import date
from itertools import accumulate

from django.utils.translation import gettext as _

from forexweb.display import formats
from forexweb.display.charts import Chart, scale, waterfall
from forexweb.display.tables import Cell, Table, estimate, row


def step_names() -> dict[str, str]:
    return {
        "settings": _("Run settings"),
        "method": _("Change of method"),
        "spot": _("Spot rates"),
        "volatility": _("Volatility"),
        "forward": _("Forward curves"),
        "spend": _("Spending"),
        "margin": _("Conversion margin"),
        "budget": _("Budget rates"),
        "hedges": _("Hedges"),
    }


def in_a_sentence(old: float, day: date | str, new: float, steps: dict[str, float]) -> str:
    moved = _("The Value-at-Risk went from %(old)s as of %(date)s to %(new)s.")
    moved %= {"old": formats.brief(old), "date": formats.day(day), "new": formats.brief(new)}
    steps = _as_printed(old, new, steps) if steps else {}
    largest = max(steps, key=lambda step: abs(steps[step]), default="")
    if not steps.get(largest):
        return moved
    why = _("The largest step: %(step)s (%(amount)s).")
    return f"{moved} {why % {'step': step_names()[largest].lower(), 'amount': formats.brief(steps[largest])}}"


def _as_printed(old: float, new: float, steps: dict[str, float]) -> dict[str, float]:
    """The ends read as they do in their own reports, and the steps between them add up as printed."""
    seldom = ("settings", "forward", "margin", "hedges")
    steps = {key: step for key, step in steps.items() if key not in seldom or abs(step) >= 1}
    size = min(formats.rounding_unit(old), formats.rounding_unit(new))
    shown = formats.rounded_parts(list(steps.values()), size)
    shown[shown.index(max(shown, key=abs))] += formats.rounded(new) - formats.rounded(old) - sum(shown)
    return dict(zip(steps, shown, strict=True))


def chart(title: str, ends: dict[str, float], found: dict[str, float], mid_month: bool = False) -> Chart:
    """`ends` has the name and the VaR of the run that it starts from, then of the one that it reaches.

    With `mid_month`, one of them read rates past its as-of date.
    """
    (first, old), (last, new) = ends.items()
    names, printed = step_names(), _as_printed(old, new, found)
    steps = {names[key]: found[key] for key in printed}
    unit = scale(list(accumulate([old, *steps.values()])))
    marks = waterfall([(first, None), *steps.items(), (last, None)], unit, old)
    rows = [
        row(first, estimate(old), style="total"),
        *(row(names[key], Cell(formats.money(printed[key]), found[key], "money")) for key in printed),
        row(last, estimate(new), style="total"),
    ]
    note = _(
        "Each step changes one thing, in this order, and a minus sign adds to the risk. Spending includes the move to "
        "later months. When budget rates are reset toward the market, their step undoes much of the spot’s."
    )
    if mid_month:
        note += " " + _("Spot rates include the days gone by: their rates are known, which leaves less at risk.")
    table = Table("", [_("Step"), _("Value-at-Risk")], rows, note)
    return Chart(title, marks, table, y_title=unit.title, x_kind="category", table_shown=True)
