"""Reports and backtests of the second version of the method, whose model one jump could collapse."""

from contextlib import contextmanager
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
import pytest
from django.urls import reverse
from scipy.special import ndtri

from forexweb.books.imports.importing import import_now
from forexweb.reports.publishing import publish_run
from forexweb.runs.backtests.running import backtest_here
from forexweb.runs.starting import run_here
from riskcore.rates.garch import filter_returns
from riskcore.risk.inputs import Settings
from tests.support import AS_OF, command, text_of

VOLATILITY = 0.08


@contextmanager
def second_version():
    reverse("today")  # imports every module first, so that none keeps the patched version
    with pytest.MonkeyPatch.context() as patch:
        for module in ("riskcore.rates._fitting", "forexweb._storage.documents", "forexweb.runs.diagnostics.fits"):
            patch.setattr(f"{module}.METHOD", 2)
        yield patch


def franc_report(jump):
    """Generated rates: four years near a floor, one day's jump, and then six years afloat."""
    days = pd.bdate_range("2011-01-01", "2020-12-31")
    moves = np.random.default_rng(1).standard_t(6, len(days)) * VOLATILITY / (1.5 * 261) ** 0.5
    if jump:
        moves[700:1050] *= 0.05
        moves[1050] = jump
    rates = pd.DataFrame({"CHF": np.exp(moves.cumsum() - moves.sum())}, days.rename("date")).round(6)
    files = {
        "rates": rates.to_csv(),
        "budget": "month,CHF\n" + "".join(f"2021-{month:02},1.0\n" for month in range(1, 13)),
        "payments": "date,fund,currency,amount\n2021-12-15,C503,CHF,100000000\n",
    }
    for kind, content in files.items():
        import_now(kind, [(f"{kind}.csv", content.encode())])
    with second_version() as patch:
        # Usual coefficients stand in for the optimiser's, which on such rates differ from one processor to another.
        fit = partial(
            filter_returns, kind="t", omega=1e-8 if jump else 5e-7, alpha=0.05, beta=0.93, degrees_of_freedom=6
        )
        patch.setattr("riskcore.rates._fitting.fit_garch", fit)
        return publish_run(run_here(Settings(date(2020, 12, 31), 12, paths=2000, settlement="dated")), None)


def test_a_collapsed_report_is_intact_and_says_that_it_is_too_small(analyst):
    report = franc_report(jump=0.17)
    reply = analyst.get(f"/api/v1/reports/{report.pk}/verification/").json()
    assert reply["intact"]
    assert list(reply["understated"]["currencies"]) == ["CHF"]
    normal = -1e8 * np.expm1(ndtri(0.95) * VOLATILITY * (349 / 365) ** 0.5)
    assert reply["understated"]["var"] == {"published": report.var, "today": pytest.approx(normal, rel=0.25)}
    assert abs(report.var) < abs(normal) / 2
    printed = command("verify_report", report.pk)
    assert "is intact" in printed
    assert "too narrow a range for CHF" in printed
    assert "Student t errors" in text_of(analyst.get(reverse("run-rate-model", args=[report.pk])))
    assert "a drift of its own" not in str(report.load("en.page"))


def test_an_ordinary_difference_between_the_methods_is_not_mentioned(transactional_db):
    assert "too small" not in command("verify_report", franc_report(jump=0).pk)


def test_a_run_shows_only_the_verdicts_of_its_own_version(run, analyst):
    with second_version():
        backtest = backtest_here(Settings(AS_OF, 1, paths=1000, settlement="dated"), 2, ["calibrated"])
        old_run = run_here(run.settings)
    assert "Unproven" in text_of(analyst.get(old_run.get_absolute_url()))
    assert "Unproven" not in text_of(analyst.get(run.get_absolute_url()))
    assert "an earlier version of the method" in text_of(analyst.get(backtest.get_absolute_url()))
