"""Costings against closed forms."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from forexweb.demo.rates import ecb_rates
from riskcore import fit_long_run
from riskcore.projects.costing import cost, needed
from riskcore.projects.portfolio import TERM_COLUMNS, CostSettings, Portfolio, gaps
from riskcore.rates.curves import MARKET_COLUMNS
from riskcore.risk._resolve.scenarios import Change
from riskcore.risk.inputs import HEDGE_COLUMNS, PAYMENT_COLUMNS

SETTINGS = CostSettings(date(2021, 3, 31), 20_000)
RATES = ecb_rates(["USD"]).loc[:"2021-03-31"]
SPOT = RATES["USD"].iloc[-1]
DUE = "2026-03-31"  # the sixtieth month
PAYMENT = (DUE, "F", "USD", 1e6, "P")
FORWARD = (DUE, "F", "USD", "forward", 1e6, 1.3, 0, "P")
STILL = [Change("volatility", 0)]


@pytest.fixture(scope="module")
def model():
    return fit_long_run(RATES)


def terms(name="P", contingency=np.nan, delay=0, longest=0, escalation=0):
    return name, "USD", 1.25, contingency, delay, longest, escalation


def portfolio(approved=(terms(),), payments=(PAYMENT,), hedges=()):  # noqa: B008
    return Portfolio(
        RATES,
        pd.DataFrame(approved, columns=TERM_COLUMNS),
        pd.DataFrame(payments, columns=PAYMENT_COLUMNS),
        pd.DataFrame(hedges, columns=[*HEDGE_COLUMNS, "project"]),
    ).known_at(SETTINGS.as_of)


def costed(model, books, settings=SETTINGS, **options):
    found = cost(books, model, settings, 4, **options)[0]
    return {(row["project"], row["year"]): row for row in found["rows"]}, found["summaries"]


def test_one_payment_has_the_rate_models_own_quantiles(model):
    rows, summaries = costed(model, portfolio([terms(contingency=100_000)]))
    rates = model.simulate(60, SETTINGS.paths, 1)[0, -1]
    assert set(rows) == {(name, year) for name in ("P", "ALL") for year in (2026, "ALL")}
    own = rows["P", "ALL"]
    assert [own["p50"], own["p80"], own["p95"]] == pytest.approx(1e6 * np.quantile(rates, [0.5, 0.8, 0.95]), rel=1e-4)
    assert (own["approved"], own["mean"]) == (1_250_000, pytest.approx(1e6 * SPOT, rel=0.005))
    assert summaries["P"]["covered"] == pytest.approx((rates <= 1.35).mean(), abs=1e-4)


def test_a_forward_for_its_day_leaves_no_spread_and_a_delay_brings_some_back(model):
    fixed = costed(model, portfolio(hedges=[FORWARD]))[0]["P", "ALL"]
    assert [fixed[name] for name in ("p5", "p50", "p95", "mean")] == pytest.approx([1_300_000] * 4, abs=0.02)
    late = costed(model, portfolio([terms(delay=6, longest=18)], hedges=[FORWARD]))[0]["P", "ALL"]
    bare = costed(model, portfolio())[0]["P", "ALL"]
    assert 0.15 < (late["p95"] - late["p5"]) / (bare["p95"] - bare["p5"]) < 0.5


def test_with_still_rates_escalation_follows_the_triangle(model):
    rows, summaries = costed(model, portfolio([terms(delay=6, longest=24, escalation=10)]), changes=STILL)
    delay = stats.triang(0.25, 0, 24)
    assert rows["P", "ALL"]["p80"] == pytest.approx(1e6 * SPOT * 1.1 ** (delay.ppf(0.8) / 12), rel=0.002)
    assert rows["P", 2028]["mean"] / rows["P", "ALL"]["mean"] == pytest.approx(delay.sf(12.5), abs=0.03)
    parts = summaries["P"]["parts"]
    assert parts["moved"] == pytest.approx(1e6 * (SPOT - 1.25))
    assert [parts["rates"], parts["delay"]] == pytest.approx([0, 0], abs=1)
    assert sum(parts.values()) == pytest.approx(rows["P", "ALL"]["p80"] - 1_250_000, abs=50)


def test_the_portfolio_is_summed_path_by_path(model):
    books = portfolio([terms(), terms("Q")], [PAYMENT, (DUE, "G", "USD", -1e6, "Q")])
    rows, _summaries = costed(model, books)
    assert min(needed(rows[name, "ALL"]) for name in "PQ") > 100_000
    assert rows["ALL", "ALL"]["p95"] == pytest.approx(0, abs=0.01)
    own, _summaries = costed(model, books, funds=frozenset("F"))
    assert own["ALL", "ALL"]["p80"] == rows["P", "ALL"]["p80"]
    assert {name for name, _year in own} == {"P", "ALL"}


def test_scenarios_and_the_forward_curve_scale_every_path(model):
    base = costed(model, portfolio())[0]["P", "ALL"]["p80"]
    changes = [Change("jump", 1.1, "USD"), Change("spend", 1.2)]
    assert costed(model, portfolio(), changes=changes)[0]["P", "ALL"]["p80"] == pytest.approx(1.32 * base)
    curve = pd.DataFrame([("2021-03-31", "USD", 60, 0.9 * SPOT, np.nan, np.nan)], columns=MARKET_COLUMNS)
    centred = costed(model, replace(portfolio(), market=curve), replace(SETTINGS, centre="forward"))[0]
    assert centred["P", "ALL"]["p80"] == pytest.approx(0.9 * base)


def test_a_replay_moves_the_rate_as_history_did(model):
    books = portfolio(payments=[("2021-06-15", "F", "USD", 1e6, "P")])
    own = costed(model, books, changes=[Change("replay", start="2008-09-01")])[0]["P", "ALL"]
    expected = 1e6 * SPOT * RATES["USD"]["2008-11-28"] / RATES["USD"]["2008-08-29"]
    assert [own["p5"], own["p95"]] == pytest.approx([expected] * 2)


def test_what_is_paid_is_left_out(model):
    rows, _summaries = costed(model, portfolio(payments=[PAYMENT, ("2021-03-31", "F", "USD", 5e6, "P")]))
    assert rows["P", "ALL"]["approved"] == 1_250_000


@pytest.mark.parametrize(
    ("payment", "said"),
    [
        ((DUE, "F", "EUR", 1, "P"), "P pays in EUR, and has no approved rate"),
        (("2053-01-01", "F", "USD", 1, "P"), "over thirty years ahead"),
    ],
)
def test_what_cannot_be_costed_is_named(payment, said):
    assert said in " ".join(map(str, gaps(portfolio(payments=[PAYMENT, payment]), SETTINGS)))
