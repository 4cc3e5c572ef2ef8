from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linprog

from riskcore import Refusal
from riskcore.hedging import solvers
from riskcore.hedging.objectives import Objective
from riskcore.hedging.solvers import Programme, solve

SPREAD = Objective("variance")


def within(losses, gains, low, high, instruments=1):
    shares = np.tile(np.eye(gains.shape[1] // instruments), instruments)
    return Programme(losses, gains, np.vstack([shares, -shares]), np.repeat([high, -low], len(shares)))


@pytest.fixture(scope="module")
def moves():
    """Paths × twelve months of ten related currencies, the smallest a ten-thousandth of the largest."""
    random = np.random.default_rng(1)
    steps = random.normal(size=(1, 12, 2000)) + random.normal(size=(10, 12, 2000))
    return (steps.cumsum(axis=1) * np.geomspace(0.02, 2e-6, 10)[:, None, None]).reshape(120, -1).T


def test_unrelated_instruments_each_take_their_regression_ratio_cut_to_the_bounds():
    gains = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1.0]])
    x = solve(within(gains @ [0.1, 0.5, 1.4], gains, 0.2, 0.9), SPREAD, np.full(3, 0.2))
    assert x == pytest.approx([0.2, 0.5, 0.9], abs=1e-9)


def test_known_amounts_are_hedged_exactly_however_many_and_unequal(moves):
    amounts = np.resize([1, 0.3, 0, 0.85, 1], 120)
    assert solve(within(moves @ amounts, moves, 0, 1), SPREAD, np.zeros(120)) == pytest.approx(amounts, abs=1e-7)


@pytest.mark.parametrize("bounds", [(0.2, 0.8), (0.5, 0.5)])
def test_no_allowed_move_lowers_the_spread_of_forwards_and_options(moves, bounds):
    gains = np.hstack([moves, moves.clip(0)])
    programme = within(moves @ np.resize([1, 0.3, 0], 120), gains, *bounds, instruments=2)
    x = solve(programme, SPREAD, np.full(240, bounds[0] / 2))
    left = programme.at(x)
    slope = -2 * (left - left.mean()) @ gains / len(left)
    assert (programme.rows @ x <= programme.limits + 1e-9).all()
    # A convex function lies above its tangent, so this bounds how far x is from the least.
    assert slope @ x - linprog(slope, A_ub=programme.rows, b_ub=programme.limits).fun < 1e-8


def test_a_pegged_currency_is_left_alone(moves):
    gains = np.column_stack([moves[:, 0], np.full(2000, -0.001)])
    assert solve(within(moves[:, 0], gains, 0, 1), SPREAD, np.zeros(2)) == pytest.approx([1, 0], abs=1e-9)


def test_bounds_that_cannot_be_met_are_refused(moves):
    with pytest.raises(Refusal, match="no hedge within these bounds"):
        solve(within(moves[:, 0], moves[:, :2], 0.8, 0.2), SPREAD, np.zeros(2))


@pytest.mark.parametrize("name", ["var", "chance"])
def test_a_search_that_fails_says_so(moves, monkeypatch, name):
    monkeypatch.setattr(solvers, "minimize", lambda *given, **options: SimpleNamespace(x=np.full(2, 9), success=True))
    x, notes = solvers._solve(within(moves[:, 0], moves[:, :2], 0, 1), Objective(name), np.zeros(2))
    assert x.max() <= 1 + 1e-6
    assert "a better hedge may exist" in str(notes[0])
    assert "settled: 3 of 3" in str(notes[1])
