"""Scenarios beside their base run, as plain figures."""

import hashlib
import json
from collections.abc import Sequence

from forexweb._storage.documents import Document
from forexweb.studies import _results as results
from forexweb.studies._base_run import Base
from forexweb.studies.models import Scenario
from riskcore.risk._reduce.measures import shared_bins
from riskcore.risk._reduce.sums import steady, total
from riskcore.risk._reduce.totals import measures_by_fund
from riskcore.risk._resolve import scenarios
from riskcore.risk._statements import reverse_stress
from riskcore.risk.inputs import ALL


def combined(chosen: Sequence[Scenario]) -> Document:
    return {
        "name_en": " + ".join(each.name_en for each in chosen),
        "name_fr": " + ".join(each.name_fr for each in chosen),
        "changes": [change for each in chosen for change in each.changes],
    }


def study(base: Base, terms: Document) -> results.WhatIf:
    simulation, models = base
    changes = [scenarios.Change(**change) for change in terms["changes"]]
    measured, totals = measures_by_fund(simulation, scenarios.apply(simulation, models, changes))
    return {
        "rows": [
            {"fund": fund, "period": period, "base": before, "scenario": after}
            for (fund, period), (before, after) in measured.items()
        ],
        "histogram": shared_bins(totals),
        "notes": results.notes_of(scenarios.idle(simulation, changes)),
    }


def exhausting_moves(base: Base, reserve: float) -> results.ExhaustingMoves:
    simulation = base[0]
    return {
        "reserve": reserve,
        "chance": float((total(simulation) < -reserve).mean()),
        "moves": reverse_stress.exhausting_moves(steady(simulation), reserve, [ALL, *simulation.rates]),
    }


def identities(changes: Sequence[Document]) -> list[str]:
    """A name for each change that outlasts the removal of others. Equal ones share it, until one of them goes."""
    written = [json.dumps(change, sort_keys=True) for change in changes]
    return [hashlib.sha256(f"{written.count(each)} {each}".encode()).hexdigest()[:16] for each in written]
