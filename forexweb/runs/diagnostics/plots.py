"""The plots of residuals that spend and rates share."""

import numpy as np
from django.utils.translation import gettext as _

from forexweb.display import formats
from forexweb.display.charts import Chart, Mark, scale
from forexweb.display.tables import Cell, Table, number, row
from riskcore import diagnostics
from riskcore.arrays import Floats


def p_value(chance: float | None) -> Cell:
    if chance is not None and chance < 0.001:
        return Cell(f"<{formats.NO_BREAK}{formats.number(0.001, 3)}", chance, "number", 3)
    return number(chance, 3)


def quantile_plot(title: str, values: Floats) -> Chart:
    normal, seen = (points.round(3).tolist() for points in diagnostics.normal_quantiles(values))
    ends, head = [normal[0], normal[-1]], [_("Normal distribution"), _("Observed, in standard deviations")]
    return Chart(
        title,
        [Mark("dashes", "", ends, ends, "ink"), Mark("points", "", normal, seen)],
        Table(title, head, [row(number(x, 2), number(y, 2)) for x, y in zip(normal, seen, strict=True)]),
        x_title=head[0],
        y_title=head[1],
        note=_("Points on the line follow a normal distribution. Ends that bend away from it are heavy tails."),
    )


def autocorrelation_plot(values: Floats) -> Chart:
    lags = list(range(1, min(24, len(values) // 2) + 1))
    found, limit = diagnostics.autocorrelations(values, lags[-1]).round(3).tolist(), 1.96 / len(values) ** 0.5
    title, ends = _("Autocorrelation of the residuals"), [0.5, lags[-1] + 0.5]
    return Chart(
        title,
        [Mark("band", "", ends, [limit] * 2, "light", [-limit] * 2), Mark("bars", "", lags, found)],
        Table(title, [_("Months apart"), title], [row(str(x), number(y, 2)) for x, y in zip(lags, found, strict=True)]),
        x_title=_("Months apart"),
        note=_("Bars inside the band could be chance. A bar well outside it is a pattern that the model missed."),
    )


def residual_histogram(values: Floats, unit_name: str) -> Chart:
    counts, edges = np.histogram(values, bins=max(5, round(len(values) ** 0.5 * 1.5)))
    unit, title = scale(list(edges), unit_name), _("Histogram of the residuals")
    middles, width = unit(list((edges[:-1] + edges[1:]) / 2)), float(edges[1] - edges[0]) / unit.divisor
    rows = [row(number(edges[at]), number(edges[at + 1]), number(int(count))) for at, count in enumerate(counts)]
    return Chart(
        title,
        [Mark("bars", "", middles, counts.tolist(), width=width)],
        Table(title, [_("From"), _("To"), _("Months")], rows),
        x_title=unit.title,
        y_title=_("Months"),
    )
