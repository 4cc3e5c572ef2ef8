"""Coverage of the 5th to 95th percentile band on real public spending, from rolling origins."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

from riskcore.spend import fit_spend

VIEWS = {
    "next three months": lambda spend: spend[:, :3],
    "a year ahead": lambda spend: spend[:, 9:],
    "quarter's total": lambda spend: spend[:, :3].sum(axis=1),
    "year's total": lambda spend: spend.sum(axis=1),
    "body's total": lambda spend: spend[:, :3].sum(axis=0),
}


def as_months(table):
    return table.set_axis(pd.PeriodIndex(table.index, freq="M"))


@pytest.fixture(scope="module")
def misses(reference):
    """For each view, the shares of outcomes above and below the band."""
    panel = pd.read_csv(reference / "spend" / "panel.csv")
    flags = defaultdict(list)
    for _, rows in panel.groupby(panel["series"].str.partition("-")[0]):
        body = as_months(rows.set_index(["month", "series"])["amount"].unstack())
        for origin in range(36, len(body) - 12, 7):
            begun = body.iloc[:origin].any().to_numpy()
            paths = fit_spend(body.iloc[:origin, begun]).simulate(12, 400, origin)
            actual = body.iloc[origin : origin + 12, begun].to_numpy().T
            for name, view in VIEWS.items():
                low, high = np.quantile(view(paths), [0.05, 0.95], axis=-1)
                flags[name].append([np.ravel(view(actual) > high + 0.01), np.ravel(view(actual) < low - 0.01)])
    return {name: np.hstack(pairs).mean(axis=1) for name, pairs in flags.items()}


@pytest.mark.parametrize("view", ["next three months", "a year ahead", "quarter's total", "year's total"])
def test_about_one_outcome_in_twenty_falls_on_each_side_of_the_band(misses, view):
    above, below = misses[view]
    assert 0.03 < above < 0.075
    assert 0.02 < below < 0.085


def test_the_total_over_a_bodys_series_is_covered_too(misses):
    # Few totals, so a looser bound.
    assert all(0.01 < share < 0.11 for share in misses["body's total"])


def test_a_whole_departments_forecast_stays_near_its_recent_spending(reference):
    totals = pd.read_csv(reference / "department" / "expected-totals.csv")
    history = as_months(totals.set_index(["month", "fund", "currency"])["foreign"].unstack([1, 2])).sort_index()
    history = history.fillna(0).loc[:"2021-03"]
    paths = fit_spend(history).simulate(12, 4000, 1)
    assert paths.sum(axis=(0, 1)).mean() == pytest.approx(history.tail(12).sum().sum(), rel=0.25)
    assert (np.quantile(paths, 0.99, axis=2).max(axis=1) < 4 * history.max()).all()
