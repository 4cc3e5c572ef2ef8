"""Working out a report's figures again, for the department or for some of its funds."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import msgspec

from forexweb.jobs.execution import Progress
from forexweb.reports import _scope, figures
from forexweb.reports._copies import Funds
from forexweb.reports.stored import Basis, Figures
from forexweb.runs import performing
from forexweb.runs.outcome import Outcome
from forexweb.runs.stored import Results
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._reduce.sums import total
from riskcore.risk._resolve.models import Models, limited
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk.inputs import Settings


class Workings(NamedTuple):
    results: Results
    figures: Figures
    previous_var: float | None


class Department:
    """A report's frozen inputs. Its models are fitted once, however many sets of funds are worked out from them."""

    def __init__(self, outcome: Outcome, basis: Basis) -> None:
        self.outcome, self.basis = outcome, basis

    @cached_property
    def models(self) -> Models:
        return self.outcome.models()

    @cached_property
    def previous_models(self) -> Models | None:
        return _scope.models_of(previous) if (previous := self.basis["previous"]) else None

    def worked_out(self, funds: Funds | None, seed_step: int = 0, progress: Progress = lambda share: None) -> Workings:
        """Without `funds`, for the whole department. A `seed_step` draws other paths than the report's."""
        settings = replace(self.outcome.settings, seed=self.outcome.settings.seed + seed_step)
        models, basis = limited(self.models, funds), self.basis
        before = self.previous_models and limited(self.previous_models, funds)
        results = performing.compute(models, settings, lambda share: progress(0.3 * share))
        if previous := basis["previous"]:
            earlier = previous["settings"] | {"seed": previous["settings"]["seed"] + seed_step}
            basis = {**basis, "previous": {**previous, "settings": earlier}}
        if funds is not None:
            codes = {code for code, _style in _scope.outline_for(self.outcome, funds)}
            results["rows"] = [row for row in results["rows"] if row["fund"] in codes]
            # A costing draws its paths from the whole portfolio, and is limited by its models.
            studies = _scope.by_fund(basis["studies"])
            basis = {**_scope.basis_for(self.outcome, basis, funds, _var_before(basis, before)), "studies": studies}
        progress(0.4)
        added = figures.compute(models, settings, self.outcome.inputs["first_month"], basis, before)
        return Workings(results, added, basis["previous"]["var"] if basis["previous"] else None)


def _var_before(basis: Basis, before: Models | None) -> float | None:
    if not (previous := basis["previous"]) or not before:
        return None
    simulation = simulate(before, msgspec.convert(previous["settings"], Settings))
    return value_at_risk(total(simulation), simulation.settings.confidence) if simulation.exposures else None
