from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from django.core.management import CommandError
from django.db import connection

from forexweb.reports.models import Report
from forexweb.reports.publishing import publish_run
from forexweb.reports.verifying import verify
from forexweb.runs.models import Run
from forexweb.runs.outcome import outcome_of
from forexweb.runs.starting import run_here
from tests.support import command


@pytest.mark.parametrize(
    ("tampering", "finding"),
    [
        ("UPDATE reports_file SET content = substr(content, 2) WHERE name = 'fr.pdf'", "fr.pdf"),
        ("DELETE FROM runs_part WHERE name = 'inputs'", "run/inputs"),
        ("UPDATE runs_run SET seed = 2", "differ when recomputed"),
        ("UPDATE reports_report SET var = var * 1.01", "/var"),
    ],
)
def test_tampering_in_the_database_is_found(report, tampering, finding):
    with connection.cursor() as cursor:
        cursor.execute(tampering)
    with pytest.raises(CommandError, match=finding):
        command("verify_report", report.pk)


def test_a_report_is_verified_after_the_one_it_compares_with_is_gone(report, next_run):
    publish_run(next_run, None)
    report.run.delete()
    assert "intact" in command("verify_report", next_run.pk)


def test_verifying_fits_no_model_again(run, monkeypatch):
    classic = run_here(replace(run.settings, method="classic", settlement="end"))
    for each in (run, classic):
        publish_run(each, None)
    monkeypatch.setattr("riskcore.rates.garch._maximise_likelihood", None)
    monkeypatch.setattr("riskcore.spend.classic.build.identify", None)
    assert all("intact" in command("verify_report", each.pk) for each in (run, classic))


def test_on_other_random_numbers_figures_are_compared_within_simulation_error(run, monkeypatch):
    report = publish_run(run_here(replace(run.settings, paths=1000)), None)
    monkeypatch.setattr(np.random, "default_rng", lambda seed: np.random.Generator(np.random.Philox(seed)))
    assert f"within simulation error.\nReport {report.pk} is intact" in command("verify_report", report.pk)
    with connection.cursor() as cursor:
        cursor.execute("UPDATE reports_report SET var = var * 1.5")
    with pytest.raises(CommandError, match="/var"):
        command("verify_report", report.pk)


def test_a_report_of_the_first_release_verifies_with_its_wrong_figures_listed(transactional_db):
    command("restore", Path(__file__).parents[2] / "samples/1.0.0.zip")
    found = verify(Report.objects.get(pk=2))
    assert not found.faults
    actual = next(each for each in found.corrections if each.place.endswith("variance ALL ALL ALL/actual"))
    books = outcome_of(Run.objects.get(pk=2)).books
    budgeted = books.foreign.loc["2021-01":].sum(axis=1) * books.budget["USD"]
    assert actual.right == pytest.approx(budgeted.sum() - books.home.loc["2021-01":].sum().sum())
    assert not [each for each in found.corrections if each.place.startswith(("/var", "/results", "/figures/outlook"))]
