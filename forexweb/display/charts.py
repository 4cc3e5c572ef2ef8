"""Charts as plain data, each with its table. The browser draws them with Plotly."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from django.utils.translation import gettext as _

from forexweb.display import formats
from forexweb.display._parts import Part
from forexweb.display.tables import Table

Shape = Literal["bars", "line", "dashes", "steps", "points", "band"]
Tone = Literal["main", "light", "loss", "gain", "ink", "accent"]

MONTH_WIDE = 26 * 86_400_000  # a bar on an axis of dates, in milliseconds


class Mark(Part, frozen=True):
    """One series. A band lies between `base` and `y`, and bars rise from `base` where there is one."""

    shape: Shape
    name: str
    x: Sequence[float | str]
    y: Sequence[float | None]
    tone: Tone = "main"
    base: Sequence[float] | None = None
    width: float | None = None


class Rule(Part, frozen=True):
    """A labelled upright line."""

    x: float | str
    label: str


class Chart(Part, frozen=True, tag_field="kind", tag="chart"):
    title: str
    marks: list[Mark]
    table: Table
    x_title: str = ""
    y_title: str = ""
    x_kind: Literal["linear", "date", "category"] = "linear"
    rules: list[Rule] = []
    note: str = ""
    table_shown: bool = False  # beneath the chart, and not only on request


@dataclass(frozen=True)
class Scale:
    """Amounts in thousands or millions, so that an axis has short labels."""

    divisor: float
    title: str

    def __call__(self, values: Sequence[float]) -> list[float]:
        return [float(f"{value / self.divisor:.6g}") for value in values]


def scale(values: Sequence[float], unit: str = "") -> Scale:
    largest, named = max(map(abs, values), default=0), {"unit": unit or formats.currency_sign()}
    if largest >= 2e6:
        return Scale(10**6, _("%(unit)s millions") % named)
    if largest >= 2e3:
        return Scale(10**3, _("%(unit)s thousands") % named)
    return Scale(1, named["unit"])


def month_places(months: Iterable[object]) -> list[str]:
    """Where a monthly amount stands on an axis of dates: right above its month's label."""
    return [f"{month}-01" for month in months]


def waterfall(
    steps: Sequence[tuple[str, float | None]], unit: Scale, level: float = 0, *, costs: bool = False
) -> list[Mark]:
    """Each step's bar starts where the last ended. A step of None shows the level reached, from zero.

    A fall is a loss, unless the steps are `costs`.
    """
    marks = []
    for name, step in steps:
        base, level = (0, level) if step is None else (level, level + step)
        tone: Tone = "main" if step is None else "loss" if (step < 0) != costs else "gain"
        marks.append(Mark("bars", "", [name], unit([level]), tone, unit([base]), 0.6))
    return marks
