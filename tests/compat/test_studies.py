"""A script that studies a stored run with 1.1.0's names."""

import pytest
from forexweb.studies.base_run import base_of
from riskcore.risk.measures import value_at_risk

from forexweb.runs.outcome import outcome_of
from forexweb.runs.starting import run_here
from forexweb.studies import attachments, hedging, what_if
from forexweb.studies.forms import HedgingForm
from riskcore.risk.inputs import Settings
from tests.forexweb.conftest import *  # noqa: F403
from tests.support import AS_OF


def test_its_base_is_the_old_simulation_and_studies_follow_what_the_script_does_to_it(books):
    outcome = outcome_of(run_here(Settings(AS_OF, paths=300, settlement="dated")))
    simulation, models = base_of(outcome)
    assert value_at_risk(simulation.total(), 0.95) == pytest.approx(outcome.row()["var"])

    base, var = (simulation.of_fund("L101"), models), pytest.approx(outcome.row("L101")["var"])
    form = HedgingForm(outcome, {"interest": 1})
    assert form.is_valid()
    assert what_if.study(base, {"changes": []})["rows"][-1]["scenario"]["var"] == var
    assert hedging.compare(base, form.cleaned_data)["strategies"]["none"]["var"] == var
    assert attachments.COMPUTE["hedging"](base, form.cleaned_data)["strategies"]["none"]["var"] == var
    assert what_if.exhausting_moves(base, -var.expected)["chance"] == pytest.approx(0.05, abs=0.005)
