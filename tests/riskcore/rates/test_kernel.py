import numpy as np
import pytest
from scipy import stats

from riskcore.rates._exponential import exponentiated
from riskcore.rates.draws import cut_decks, shuffle_decks
from riskcore.rates.kernel import Walk, walk_paths, walk_paths_plainly


@pytest.mark.parametrize("settlement", ["end", "average"])
@pytest.mark.parametrize("paths", [1, 513, 7001])
def test_the_kernel_matches_its_plain_twin(model, settlement, paths):
    walk = model.walk(4, settlement, volatility=np.array([[1, 2, 0, 1.5]] * 3))
    draws = cut_decks(model.residuals.shape[1], walk.days.sum(), paths, seed=3)
    np.testing.assert_allclose(walk_paths(walk, draws), walk_paths_plainly(walk, draws), rtol=1e-5)


def test_a_seed_gives_the_same_numbers_on_any_number_of_threads(model):
    one, *others = (model.simulate(6, 9001, seed=5, threads=threads) for threads in (1, 2, 7))
    assert all(np.array_equal(one, other) for other in others)
    assert not np.array_equal(one, model.simulate(6, 9001, seed=6))


def test_a_longer_horizon_leaves_the_first_months_as_they_were(model):
    assert np.array_equal(model.simulate(3, 5000, seed=1), model.simulate(24, 5000, seed=1)[:, :3])


def test_each_simulated_day_uses_every_historical_day_equally_often():
    history, paths = 700, 2500
    decks = shuffle_decks(np.arange(history)[None, :])[0]
    draws = cut_decks(history, days=5, paths=paths, seed=1)
    for starts in draws.starts.T:
        drawn = np.concatenate([decks[at : at + size] for at, size in zip(starts, np.diff(draws.edges), strict=True)])
        assert set(np.bincount(drawn.astype(int), minlength=history)) == {3, 4}


def test_constant_volatility_and_normal_residuals_give_the_lognormal_law():
    residuals = stats.norm.ppf((np.arange(4000) + 0.5) / 4000)[None, :]
    walk = Walk(shuffle_decks(residuals), np.array([[1e-4, 0, 0, 1e-4]]), np.array([100]), np.ones((1, 1)), 0.5, False)
    rates = walk_paths(walk, cut_decks(4000, 100, 100_000, seed=1))[0, 0]
    assert stats.kstest(np.log(rates), stats.norm(-0.005, 0.1).cdf).statistic < 0.005


def test_the_quick_exponential_is_as_exact_as_single_precision():
    logs = np.linspace(-80, 80, 100_001).astype(np.float32)
    np.testing.assert_allclose(exponentiated(logs.copy()), np.exp(logs.astype(float)), rtol=1.5e-7)
    assert exponentiated(np.zeros(1, np.float32)) == 1
