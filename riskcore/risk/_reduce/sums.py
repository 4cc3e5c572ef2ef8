"""Sums of what the valuation yields, path by path."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

from riskcore.arrays import Floats
from riskcore.risk._resolve.exposures import Exposure, at_expected, pooled
from riskcore.risk._resolve.simulation import Simulation
from riskcore.risk._value.valuation import NOTHING, Valued, value
from riskcore.risk.inputs import ALL, Settings

Key = TypeVar("Key", bound=Hashable)


class Sums(dict[Key, Floats]):
    """Paths by key. A key that nothing was added to has a single zero, which stands for every path."""

    def __missing__(self, key: Key) -> Floats:
        return NOTHING

    def add(self, key: Key, paths: Floats) -> None:
        self[key] = self[key] + paths if key in self else paths


class Means(dict[Exposure, Floats]):
    """Each exposure's expected amounts, months × 1. Those of a forecast are noted as its paths go by."""

    def __missing__(self, exposure: Exposure) -> Floats:
        drawn = exposure.forecast is not None
        self[exposure] = np.zeros_like(exposure.amounts) if drawn else exposure.amounts.mean(axis=1, keepdims=True)
        return self[exposure]

    def note(self, valued: Valued) -> None:
        if valued.exposure.forecast:
            self[valued.exposure][valued.month] = valued.amounts.mean()


def total(simulation: Simulation) -> Floats:
    """The variance of everything over the whole horizon, on each path."""
    paths = sum((valued.variance for valued in value(simulation)), NOTHING)
    return paths + np.zeros(simulation.settings.paths if len(paths) == 1 else 1)


def by_period(
    parts: Callable[..., Iterable[tuple[Any, Floats]]], stream: Iterator[tuple[Valued, ...]], settings: Settings
) -> Iterator[tuple[str, Sums]]:
    """Yields the sums of each month, then those of ALL. `parts` says what to add to which key for each valuation."""
    periods, horizon = list(map(str, settings.horizon)), Sums[Any]()
    waiting = next(stream, None)
    for month, period in enumerate(periods):
        sums = Sums[Any]()
        while waiting and waiting[0].month == month:
            for key, paths in parts(*waiting):
                sums.add(key, paths)
            waiting = next(stream, None)
        yield period, sums
        while sums:  # emptied as it goes, since a large run has no room for a second copy
            horizon.add(*sums.popitem())
    yield ALL, horizon


def outline(exposures: Iterable[Exposure]) -> dict[str, tuple[str, ...]]:
    """The funds of each line of a table: every fund, each category after its funds, and ALL last."""
    categories = defaultdict(set)
    for each in exposures:
        categories[each.category].add(each.fund)
    lines: dict[str, tuple[str, ...]] = {}
    for category, funds in sorted(categories.items()):
        lines |= {fund: (fund,) for fund in sorted(funds)} | {category: tuple(sorted(funds))}
    everyone = tuple(fund for category in sorted(categories) for fund in lines[category])
    return lines | {ALL: everyone} if everyone else {}


def added(sums: Mapping[Any, Floats], keys: Iterable[Hashable]) -> Floats:
    parts = [sums[key] for key in keys if key in sums]
    return sum(parts[1:], parts[0]) if parts else NOTHING


def means_of(simulation: Simulation) -> Means:
    means = Means()
    for valued in value(simulation.only(lambda each: each.forecast is not None).at_centre()):
        means.note(valued)
    return means


def steady(simulation: Simulation, means: Means | None = None) -> Simulation:
    """With spending, timing and margin as expected, and so quick to value. Pass `means` that are already noted."""
    means = means_of(simulation) if means is None else means
    return simulation.holding(pooled(at_expected(simulation.exposures, means)))
