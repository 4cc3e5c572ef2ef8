"""The sums and attributions of 1.1.0, over its `Simulation`."""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from riskcore.arrays import Floats
from riskcore.compat.exposures import Exposure
from riskcore.compat.simulation import Simulation, Valued, resolved
from riskcore.compat.statements import held_still
from riskcore.risk._reduce.attribution import Contribution, contributions
from riskcore.risk._reduce.measures import Measures, fan, measure
from riskcore.risk._reduce.totals import Row, add_up
from riskcore.risk._value import valuation
from riskcore.risk.inputs import ALL

MOST_AT_ONCE = 1_000_000  # of a planner that is gone
Group = dict[str, str]
Valuer = Callable[[Simulation, Exposure], Valued]


def figures(
    simulation: Simulation, value: Valuer | None = None, progress: Callable[[float], None] = lambda share: None
) -> Iterator[Row]:
    now = resolved(simulation)
    if not value:
        return iter(add_up(now, progress).rows)
    given = [value(simulation, each) for each in simulation.exposures]

    def monthly() -> Iterator[tuple[valuation.Valued, ...]]:
        for month in range(now.settings.months):
            for exposure, (amounts, variance, cost) in zip(now.exposures, given, strict=True):
                price = cost[month] / np.where(amounts[month] != 0, amounts[month], 1)
                yield (valuation.Valued(exposure, month, amounts[month], price, variance[month]),) * 2

    return iter(add_up(now, progress, monthly()).rows)


def remembering_if_useful(simulation: Simulation) -> Simulation:
    return simulation


def roll_up(
    exposures: Sequence[Exposure], levels: Sequence[str], paths: Callable[[Exposure], Floats], group: Group
) -> Generator[tuple[Group, Floats], None, Floats]:
    total: Any = 0 if levels else sum(map(paths, exposures))
    for name in sorted({getattr(each, levels[0]) for each in exposures}) if levels else ():
        members = [each for each in exposures if getattr(each, levels[0]) == name]
        total = total + (yield from roll_up(members, levels[1:], paths, group | {levels[0]: name}))
    yield group, total
    return total


def name_of(group: Group) -> str:
    return group.get("fund") or group.get("category") or ALL


def measures_by(simulation: Simulation, levels: Sequence[str]) -> Iterator[tuple[Group, str, Measures]]:
    periods = [*map(str, simulation.settings.horizon), ALL]
    for group, total in roll_up(simulation.exposures, levels, simulation.variance, {}) if simulation.exposures else ():
        for period, paths in zip(periods, [*total, total.sum(axis=0)], strict=True):
            yield group, period, measure(np.sort(paths), simulation.settings.confidence)


def before_hedging(simulation: Simulation) -> dict[tuple[str, str, str], Measures]:
    rows: Any = figures(simulation.unhedged())
    return {
        (row["fund"], row["currency"], row["period"]): {
            name: row[name] for name in Measures.__annotations__ if name in row
        }  # type: ignore[misc]
        for row in rows
    }


def rate_fans(simulation: Simulation) -> dict[str, list[dict[str, float]]]:
    return {currency: [fan(np.sort(month)) for month in rates] for currency, rates in simulation.rates.items()}


def horizon_variances(simulation: Simulation) -> Floats:
    now = resolved(simulation)
    parts, row = np.zeros((len(now.exposures), now.settings.paths)), {each: at for at, each in enumerate(now.exposures)}
    for valued in valuation.value(now):
        parts[row[valued.exposure]] += valued.variance
    return parts


def sources(parts: Floats, names: Sequence[str], confidence: float) -> list[Contribution]:
    grouped = {name: parts[[each == name for each in names]].sum(axis=0) for name in set(names)}
    return contributions(grouped, parts.sum(axis=0), confidence)


def attribute(
    simulation: Simulation, levels: Sequence[str], parts: Floats | None = None
) -> dict[str, list[Contribution]]:
    parts = horizon_variances(simulation) if parts is None else parts
    names = {level: [getattr(each, level) for each in simulation.exposures] for level in levels}
    return {level: sources(parts, each, simulation.settings.confidence) for level, each in names.items()}


class Survey:
    """1.1.0 filled it while `figures` ran. It is now complete from the start."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation, self.still = simulation, replace(simulation, rates=held_still(simulation))
        self.variances, self.total_if_still = horizon_variances(simulation), self.still.total()
        self.means = {at: each.amounts().mean(axis=1, keepdims=True) for at, each in enumerate(simulation.exposures)}

    def value(self, simulation: Simulation, exposure: Exposure) -> Valued:
        return simulation.valued(exposure)

    @property
    def steady(self) -> Simulation:
        return self.simulation.pooled(expected=True)

    def by_project(self, rows: Sequence[Row]) -> Iterator[tuple[str, str, Measures]]:
        return ((*key, measures) for key, measures in add_up(resolved(self.simulation)).projects.items())
