"""Each published Value-at-Risk beside what was then booked over its months."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from forexweb.display import formats
from forexweb.display.blocks import Block, Text
from forexweb.display.charts import Chart, Mark, scale
from forexweb.display.tables import Table, estimate, row
from forexweb.reports.models import Report
from forexweb.reports.own_funds import books_shown, var_shown
from riskcore.risk._statements.realized import booked


def blocks(reports: Sequence[Report], user: object) -> list[Block]:
    """From the books of the latest report, so that nothing unpublished shows. Corrected reports are left out."""
    corrected = {each.replaces for each in reports}
    standing = sorted(
        (each for each in reports if each.pk not in corrected),
        key=lambda each: (each.as_of, each.run.settings.rates_day),
    )
    over = [each for each in standing if each.run.settings.last_day <= standing[-1].as_of]
    found = []
    for each in over:
        variances = booked(books_shown(standing[-1], user), each.run.settings)["variance"]
        if (var := var_shown(each, user)) is not None and variances.notna().all():
            name = formats.day(each.run.rates_to) if each.run.rates_to else formats.month(each.as_of)
            found.append((name, var, float(variances.sum())))
    if not found:
        return []
    names, limits, actuals = (list(column) for column in zip(*found, strict=True))
    answer = _("The booked loss went beyond the Value-at-Risk in %(beyond)s of %(count)s past reports.")
    beyond = sum(round(actual) < round(var) for _name, var, actual in found)
    title, head = _("Each Value-at-Risk, and what was then booked"), [_("Report"), _("Value-at-Risk"), _("Booked")]
    unit, table = (
        scale([*limits, *actuals]),
        Table(title, head, [row(n, estimate(v), estimate(a)) for n, v, a in found]),
    )
    marks = [
        Mark("bars", head[2], names, unit(actuals), width=0.5),
        Mark("points", head[1], names, unit(limits), "loss"),
    ]
    chart = Chart(title, marks, table, y_title=unit.title, x_kind="category")
    return [Text(answer % {"count": len(found), "beyond": beyond}, "answer"), chart]
