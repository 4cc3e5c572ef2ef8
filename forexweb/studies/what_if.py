"""Scenarios beside their base run, as plain figures."""

from collections.abc import Sequence
from typing import Any

from forexweb._storage.documents import Document
from forexweb.studies import _results as results
from forexweb.studies.base_run import Base
from forexweb.studies.models import Scenario
from riskcore.risk._reduce.measures import shared_bins
from riskcore.risk._reduce.totals import measures_by, name_of
from riskcore.risk._resolve import scenarios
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
    both = {"base": simulation, "scenario": scenarios.apply(simulation, models, changes)}
    rows: dict[tuple[str, str], Any] = {}
    for side, paths in both.items():
        for group, period, measures in measures_by(paths, ["category", "fund"]):
            rows.setdefault((name_of(group), period), {"fund": name_of(group), "period": period})[side] = measures
    return {
        "rows": list(rows.values()),
        "histogram": shared_bins([paths.total() for paths in both.values()]),
        "notes": results.notes_of(scenarios.idle(simulation, changes)),
    }


def exhausting_moves(base: Base, reserve: float) -> results.ExhaustingMoves:
    simulation = base[0]
    steady = simulation.pooled(expected=True)
    return {
        "reserve": reserve,
        "chance": float((simulation.total() < -reserve).mean()),
        "moves": {
            currency: scenarios.exhausting_move(steady, reserve, currency) for currency in [ALL, *simulation.rates]
        },
    }
