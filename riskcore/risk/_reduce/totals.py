"""Figures for every fund, category, currency and month. Totals are summed path by path, then measured."""

from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import chain
from typing import Any, NotRequired

import numpy as np

from riskcore.arrays import Floats
from riskcore.risk._reduce.measures import Histogram, Measures, fan, histogram, measure
from riskcore.risk._resolve.exposures import Exposure
from riskcore.risk._resolve.simulation import Simulation, Valued
from riskcore.risk.inputs import ALL, Settings
from riskcore.threads import overlapped

MOST_AT_ONCE = 1_000_000  # currencies × months × paths

Group = dict[str, str]
Valuer = Callable[[Simulation, Exposure], Valued]


class Row(Measures):
    fund: str  # or a category, or ALL
    currency: str
    period: str
    spend: dict[str, float]  # percentiles: in the method's unit for one currency, in home currency for all together
    histogram: Histogram
    before: NotRequired[Measures]  # hedging, in a run that has hedges


def headline(rows: Sequence[Row]) -> float:
    """The VaR of every fund, currency and month together."""
    return next(row["var"] for row in rows if row["fund"] == row["currency"] == row["period"] == ALL)


def roll_up(
    exposures: Sequence[Exposure], levels: Sequence[str], paths: Callable[[Exposure], Floats], group: Group
) -> Generator[tuple[Group, Floats], None, Floats]:
    """Yield each group's sum, depth first, so that memory holds one array a level. A sum is valid until the next."""
    total: Any = 0
    if levels:
        for name in sorted({getattr(exposure, levels[0]) for exposure in exposures}):
            members = [exposure for exposure in exposures if getattr(exposure, levels[0]) == name]
            total += yield from roll_up(members, levels[1:], paths, group | {levels[0]: name})
    else:
        for exposure in exposures:
            total += paths(exposure)
    yield group, total
    return total


def name_of(group: Group) -> str:
    return group.get("fund") or group.get("category") or ALL


def figures(
    simulation: Simulation, value: Valuer | None = None, progress: Callable[[float], None] = lambda share: None
) -> Iterator[Row]:
    """A row for each fund (or category, or ALL), currency (or ALL) and month (or ALL).

    `value` takes the place of `Simulation.valued`, once for each exposure.
    """
    currencies, settings = list(simulation.rates), simulation.settings
    rows: dict[str, list[Row]] = {currency: [] for currency in [*currencies, ALL]}
    periods = [*map(str, settings.horizon), ALL]
    hedged = any(exposure.kind == "hedge" for exposure in simulation.exposures)
    # Drawing is what costs, so every currency is summed in one pass, unless the sums would take too much memory.
    if _in_one_pass(simulation):
        passes = [(simulation, list(rows), value)]
    else:
        simulation = remembering_if_useful(simulation)
        passes = [(simulation.in_currency(currency), [currency], value) for currency in currencies]
        # All together come last where prices are remembered, or else first, before what `value` keeps takes memory.
        passes.insert(len(passes) if simulation.memory else 0, (simulation, [ALL], None))
    funds, done = sum(len({each.fund for each in part.exposures}) for part, *_ in passes), 0
    for part, columns, valuer in passes:
        for group, sums in _summed(part, columns, valuer or Simulation.valued):
            progress((done := done + ("fund" in group)) / funds)
            for currency in columns:
                if (currency, "variance") in sums:
                    rows[currency] += _measured(name_of(group), currency, sums, periods, settings.confidence, hedged)
            del sums  # or it would stay alive while the next group is summed
    return chain.from_iterable(rows.values())


def remembering_if_useful(simulation: Simulation) -> Simulation:
    """Where exposures are valued in several passes, on daily rates that would be walked again for each."""
    useful = simulation.settings.dated and _small(simulation.settings) and not _in_one_pass(simulation)
    return simulation.remembering() if useful and not simulation.memory else simulation


def _in_one_pass(simulation: Simulation) -> bool:
    return len(simulation.rates) * simulation.settings.months * simulation.settings.paths <= MOST_AT_ONCE


def _small(settings: Settings) -> bool:
    """Whether there is memory to spare for holding more than one exposure's paths."""
    return settings.months * settings.paths <= MOST_AT_ONCE


class _Sums(dict[tuple[str, str], Floats]):
    """Months × paths, by currency (or ALL) and by what is summed. Adding takes over the other's arrays."""

    def __radd__(self, nothing: int) -> "_Sums":
        return self

    def __iadd__(self, other: "_Sums") -> "_Sums":
        while other:
            key, paths = other.popitem()
            self[key] = np.add(self[key], paths, out=self[key]) if key in self else paths
        return self


def _summed(simulation: Simulation, columns: list[str], value: Valuer) -> Iterator[tuple[Group, Any]]:
    settings = simulation.settings

    def parts(exposure: Exposure) -> _Sums:
        amounts, variance, cost = value(simulation, exposure)
        found = _Sums()
        if exposure.currency in columns:
            spend = cost if settings.method == "classic" else amounts
            # A pass for this currency alone has no further use for the two arrays, and so takes them over.
            own_variance, own_spend = (variance.copy(), np.empty_like(cost)) if ALL in columns else (variance, cost)
            own_spend[:] = spend
            found |= {(exposure.currency, "variance"): own_variance, (exposure.currency, "spend"): own_spend}
        if ALL in columns:
            found |= {(ALL, "variance"): variance, (ALL, "spend"): cost}
        if exposure.kind == "hedge":
            found |= {(column, "hedges"): variance.copy() for column in (exposure.currency, ALL) if column in columns}
        return found

    if simulation.exposures:
        # In the order in which they are summed, so that the next is drawn while this one is sorted.
        in_order = sorted(simulation.exposures, key=lambda each: (each.category, each.fund))
        drawn = overlapped(parts, in_order, int(_small(settings)))
        yield from roll_up(simulation.exposures, ["category", "fund"], lambda _next: next(drawn), {})  # type: ignore[arg-type]


def _measured(fund: str, currency: str, sums: _Sums, periods: list[str], confidence: float, hedged: bool) -> list[Row]:
    layers = {name: paths for (column, name), paths in sums.items() if column == currency}

    def row_of(month: int) -> Row:
        period = periods[month]
        paths = {name: own.sum(axis=0) if period == ALL else own[month] for name, own in layers.items()}
        variance = np.sort(paths["variance"])
        measures = measure(variance, confidence)
        row: Row = {
            "fund": fund,
            "currency": currency,
            "period": period,
            **measures,
            "spend": fan(np.sort(paths["spend"])),
            "histogram": histogram(variance, confidence),
        }
        if "hedges" in paths:
            measures = measure(np.sort(paths["variance"] - paths["hedges"]), confidence)
        if hedged:
            row["before"] = measures
        return row

    return list(overlapped(row_of, range(len(periods)), 2 if layers["variance"].size > MOST_AT_ONCE else 0))


def measures_by(simulation: Simulation, levels: Sequence[str]) -> Iterator[tuple[Group, str, Measures]]:
    """The measures alone, of each group over all currencies, for each month and ALL."""
    if not simulation.exposures:
        return
    periods = [*map(str, simulation.settings.horizon), ALL]
    for group, total in roll_up(simulation.exposures, levels, simulation.variance, {}):
        for period, paths in zip(periods, [*total, total.sum(axis=0)], strict=True):
            yield group, period, measure(np.sort(paths), simulation.settings.confidence)


def before_hedging(simulation: Simulation) -> dict[tuple[str, str, str], Measures]:
    """By fund, currency and period. A line that holds nothing but hedges is absent."""
    return {
        (name_of(group), currency, period): measures
        for currency in [*simulation.rates, ALL]
        for group, period, measures in measures_by(simulation.unhedged().in_currency(currency), ["category", "fund"])
    }


def rate_fans(simulation: Simulation) -> dict[str, list[dict[str, float]]]:
    return {currency: [fan(np.sort(month)) for month in rates] for currency, rates in simulation.rates.items()}
