"""Figures for every fund, category, currency, project and month. Totals are summed path by path, then measured."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NotRequired

import numpy as np

from riskcore.arrays import Floats
from riskcore.risk._reduce.attribution import Contribution, contributions
from riskcore.risk._reduce.measures import Histogram, Measures, fan, histogram, measure
from riskcore.risk._reduce.sums import Means, Sums, added, by_period, outline
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk._value.valuation import Valued, value_together
from riskcore.risk.inputs import ALL

Fans = dict[str, list[dict[str, float]]]


class Row(Measures):
    fund: str  # or a category, or ALL
    currency: str
    period: str
    spend: dict[str, float]  # percentiles: in the method's unit for one currency, in home currency for all together
    histogram: Histogram
    before: NotRequired[Measures]  # hedging, in a run that has hedges


@dataclass(frozen=True)
class Totals:
    """All that a run takes from its one pass over the paths."""

    rows: list[Row]  # for each fund (or category, or ALL), currency (or ALL) and month (or ALL)
    projects: dict[tuple[str, str], Measures]  # by project and period; what belongs to none has the empty name
    contributions: dict[str, list[Contribution]]  # by currency, category, fund and project
    rate_fans: Fans
    means: Means
    paths: Floats  # the variance of everything
    still: Simulation  # with each rate held at its month's mean
    paths_if_still: Floats


def headline(rows: Sequence[Row]) -> float:
    """The VaR of every fund, currency and month together."""
    return next(row["var"] for row in rows if row["fund"] == row["currency"] == row["period"] == ALL)


def add_up(
    simulation: Simulation,
    progress: Callable[[float], None] = lambda share: None,
    stream: Iterator[tuple[Valued, ...]] | None = None,
) -> Totals:
    """`stream` takes the place of the valuation on simulated and on still rates."""
    settings, means, done = simulation.settings, Means(), 0
    rate_fans, still = month_end_rates(simulation)
    held = defaultdict(list)
    for each in simulation.exposures:
        held[each.currency].append(each)
    lines = {currency: outline(held[currency]) for currency in simulation.rates} | {ALL: outline(simulation.exposures)}
    names = sorted({each.project for each in simulation.exposures})
    hedged = any(each.kind == "hedge" for each in simulation.exposures)

    def parts(valued: Valued, if_still: Valued) -> Iterator[tuple[tuple[str, ...], Floats]]:
        exposure, cost = valued.exposure, valued.cost
        means.note(valued)
        progress(done / settings.months)
        yield ("spend", exposure.currency, exposure.fund), cost if settings.method == "classic" else valued.amounts
        yield ("spend", ALL, exposure.fund), cost
        for currency in (exposure.currency, ALL):
            yield ("hedges" if exposure.kind == "hedge" else "payments", currency, exposure.fund), valued.variance
        yield ("project", exposure.project), valued.variance
        yield ("still",), if_still.variance

    rows: dict[tuple[str, str], list] = defaultdict(list)
    projects: dict[tuple[str, str], Measures] = {}
    for period, sums in by_period(parts, stream or value_together(simulation, still), settings):
        for currency, funds_of in lines.items():
            # A category with one fund in a currency has that fund's figures.
            measured = {
                funds: _row(sums, currency, funds, settings.confidence, hedged) for funds in set(funds_of.values())
            }
            for name, funds in funds_of.items():
                rows[currency, name].append({"fund": name, "currency": currency, "period": period, **measured[funds]})
        projects |= {(name, period): measure(np.sort(sums["project", name]), settings.confidence) for name in names}
        done += 1

    def variance(currency: str, funds: Sequence[str]) -> Floats:
        paths = added(sums, [(layer, currency, fund) for layer in ("payments", "hedges") for fund in funds])
        return np.broadcast_to(paths, settings.paths)

    everyone = lines[ALL].get(ALL, ())
    levels = {
        "currency": {currency: variance(currency, everyone) for currency in held if held[currency]},
        "category": {
            name: variance(ALL, lines[ALL][name]) for name in {each.category for each in simulation.exposures}
        },
        "fund": {fund: variance(ALL, [fund]) for fund in everyone},
        "project": {name: np.broadcast_to(sums["project", name], settings.paths) for name in names},
    }
    whole = variance(ALL, everyone)
    return Totals(
        rows=[row for line in rows.values() for row in line],
        projects=dict(sorted(projects.items(), key=lambda item: item[0][0])),
        contributions={level: contributions(each, whole, settings.confidence) for level, each in levels.items()},
        rate_fans=rate_fans,
        means=means,
        paths=whole,
        still=still,
        paths_if_still=sums["still",],
    )


def _row(sums: Sums, currency: str, funds: Sequence[str], confidence: float, hedged: bool) -> dict:
    payments, hedges, spend = (
        added(sums, [(layer, currency, fund) for fund in funds]) for layer in ("payments", "hedges", "spend")
    )
    variance = np.sort(payments + hedges if hedges.any() else payments)
    measures = measure(variance, confidence)
    row = {**measures, "spend": fan(np.sort(spend)), "histogram": histogram(variance, confidence)}
    if hedged:
        row["before"] = measure(np.sort(payments), confidence) if hedges.any() else measures
    return row


def month_end_rates(simulation: Simulation) -> tuple[Fans, Simulation]:
    """The percentiles of each month's rate, and the simulation on one path that has their means."""
    ends, fans, means = simulation.settings._month_ends, {}, {}
    for currency, paths in simulation.rates.items():
        rates = replace(paths, carry=None).on(ends)
        means[currency] = rates.mean(axis=1, keepdims=True, dtype=float)
        rates *= paths.carry.on(ends).astype(rates.dtype)[:, None] if paths.carry else 1
        fans[currency] = [fan(np.sort(month)) for month in rates]
    return fans, simulation.centred_on(simulation.rates_ahead(means))


def measures_by_fund(*variants: Simulation) -> tuple[dict[tuple[str, str], list[Measures]], list[Floats]]:
    """Each variant's measures by line and period, over all currencies; and each one's total on every path."""
    settings, lines = variants[0].settings, outline(variants[0].exposures)
    measured: dict[str, dict[str, list[Measures]]] = defaultdict(dict)

    def parts(*valued: Valued) -> Iterator[tuple[tuple[int, str], Floats]]:
        return (((number, each.exposure.fund), each.variance) for number, each in enumerate(valued))

    for period, sums in by_period(parts, value_together(*variants), settings):
        for name, funds in lines.items():
            paths = [added(sums, [(number, fund) for fund in funds]) for number in range(len(variants))]
            measured[name][period] = [measure(np.sort(each), settings.confidence) for each in paths]
    totals = [added(sums, [key for key in sums if key[0] == number]) for number in range(len(variants))]
    by_line = {(name, period): each for name, periods in measured.items() for period, each in periods.items()}
    return by_line, [each + np.zeros(settings.paths) for each in totals]
