"""What a run needs of each exposure beside its rows, noted while its paths are at hand so that none is drawn again."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from riskcore.arrays import Floats
from riskcore.risk._reduce.measures import Measures, measure
from riskcore.risk._reduce.totals import Row, measures_by
from riskcore.risk._resolve.exposures import Exposure
from riskcore.risk._resolve.simulation import Simulation, Valued
from riskcore.risk._statements.methods import held_still
from riskcore.risk.inputs import ALL


class Survey:
    """Give `value` to `totals.figures`, and read the rest afterwards."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation, settings = simulation, simulation.settings
        self.still = replace(simulation, rates=held_still(simulation))
        self.places = {id(each): at for at, each in enumerate(simulation.exposures)}
        self.variances = np.empty((len(self.places), settings.paths))  # over the horizon
        self.total_if_still = np.zeros(settings.paths)
        self.means: dict[int, Floats] = {}
        self.named = simulation.only(lambda each: bool(each.project))
        self.of_no_project = np.zeros((settings.months, settings.paths)) if self.named.exposures else None

    def value(self, simulation: Simulation, exposure: Exposure) -> Valued:
        valued, at = simulation.valued(exposure), self.places[id(exposure)]
        self.variances[at] = valued.variance.sum(axis=0)
        self.means[at] = valued.amounts.mean(axis=1, keepdims=True)
        self.total_if_still += self.still.horizon_variance(exposure, valued.amounts)
        if self.of_no_project is not None and not exposure.project:
            self.of_no_project += valued.variance
        return valued

    @property
    def steady(self) -> Simulation:
        """With spend, timing and margin as expected."""
        exposures = (
            replace(each, amounts=self.means[at].view) if each.kind == "forecast" else each
            for at, each in enumerate(self.simulation.exposures)
        )
        return replace(self.simulation, exposures=tuple(exposures)).pooled(expected=True)

    def by_project(self, rows: Sequence[Row]) -> Iterator[tuple[str, str, Measures]]:
        """For each month and ALL. What belongs to no project has the empty name."""
        settings, rest = self.simulation.settings, self.of_no_project
        if rest is None:
            for row in (row for row in rows if row["fund"] == row["currency"] == ALL):
                yield "", row["period"], {name: row[name] for name in Measures.__annotations__ if name in row}  # type: ignore[misc, literal-required]
        elif len(self.named.exposures) < len(self.places):
            for period, paths in zip([*map(str, settings.horizon), ALL], [*rest, rest.sum(axis=0)], strict=True):
                yield "", period, measure(np.sort(paths), settings.confidence)
        for group, period, measures in measures_by(self.named, ["project"]):
            if group:
                yield group["project"], period, measures
