import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from riskcore.risk._reduce.attribution import contributions
from riskcore.risk._reduce.measures import histogram, measure

NORMAL = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)


def test_measures_of_a_normal_sample_match_the_closed_forms():
    found, z = measure(3 + 10 * NORMAL), stats.norm.ppf(0.05)
    assert found["var"] == pytest.approx(3 + 10 * z, rel=1e-3)
    assert found["es"] == pytest.approx(3 - 10 * stats.norm.pdf(z) / 0.05, rel=1e-3)
    assert (found["median"], found["mean"], found["p95"]) == pytest.approx((3, 3, 3 - 10 * z), rel=1e-3)
    assert found["loss_chance"] == pytest.approx(stats.norm.cdf(-0.3), rel=1e-3)


def test_the_standard_error_is_the_spread_of_the_var_over_seeds():
    found = [measure(sample) for sample in np.sort(np.random.default_rng(1).standard_t(5, (400, 4000)))]
    assert np.mean([each["var_error"] for each in found]) == pytest.approx(np.std([each["var"] for each in found]), 0.1)


@given(st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=300), st.sampled_from([0.8, 0.95, 0.999]))
def test_measures_agree_with_numpy_and_keep_their_order(values, confidence):
    ordered = np.sort(np.array(values, float))
    found = measure(ordered, confidence)
    assert found["var"] == pytest.approx(np.quantile(ordered, 1 - confidence), abs=1e-5)
    assert found["worst"] <= found["es"] <= found["var"] <= found["median"] <= found["p95"]
    assert sum(histogram(ordered, confidence)["shares"]) <= 1 + 1e-9


def test_a_nan_never_becomes_a_figure():
    with pytest.raises(FloatingPointError):
        measure(np.sort([1.0, np.nan, 2.0]))


def test_a_bin_edge_falls_on_the_var():
    bins = histogram(100 * NORMAL)
    before = (bins["lower"] - bins["first"]) / bins["width"]
    assert before == pytest.approx(round(before))
    assert sum(bins["shares"][: round(before)]) == pytest.approx(0.05, abs=0.0011)


def test_contributions_add_up_and_match_the_normal_closed_form():
    covariance = np.array([[4.0, 1.0, -0.5], [1.0, 2.0, 0.0], [-0.5, 0.0, 1.0]])
    parts = np.random.default_rng(1).multivariate_normal([0, 0, 0], covariance, 200_000).T
    found = sorted(
        contributions(dict(zip("abc", parts, strict=True)), parts.sum(axis=0), 0.95), key=lambda source: source["name"]
    )
    total = measure(np.sort(parts.sum(axis=0)))
    expected = stats.norm.ppf(0.05) * covariance.sum(axis=1) / np.sqrt(covariance.sum())
    np.testing.assert_allclose([source["contribution"] for source in found], expected, atol=0.04)
    assert sum(source["contribution"] for source in found) == pytest.approx(total["var"])
    assert sum(source["es_contribution"] for source in found) == pytest.approx(total["es"])
    assert found[0]["removal"] == pytest.approx(1.645 * (np.sqrt(8) - np.sqrt(3)), rel=0.02)
