"""The studies whose `base` held the `Simulation` of 1.1.0."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any

from forexweb.runs.outcome import Outcome
from forexweb.studies import _attachments, _base_run, _hedging, _what_if
from riskcore.compat.simulation import Simulation, as_released, resolved
from riskcore.risk._resolve.models import Models

Base = tuple[Simulation, Models]


@lru_cache(maxsize=2)
def base_of(outcome: Outcome) -> Base:
    simulation, models = _base_run.base_of(outcome)
    return as_released(simulation), models


def _on_old_base(study: Any) -> Callable[..., Any]:
    @wraps(study)
    def resolving(base: Base, *terms: Any, **named: Any) -> Any:
        return study((resolved(base[0]), base[1]), *terms, **named)

    return resolving


study, exhausting_moves = map(_on_old_base, (_what_if.study, _what_if.exhausting_moves))
compare, best, book = map(_on_old_base, (_hedging.compare, _hedging.best, _hedging.book))
COMPUTE = {kind: _on_old_base(compute) for kind, compute in _attachments.COMPUTE.items()}
STUDIES = {kind: each._replace(compute=COMPUTE[kind]) for kind, each in _attachments.STUDIES.items()}
