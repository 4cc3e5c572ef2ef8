from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from riskcore import Refusal, fit_rates, fit_spend
from riskcore.risk._reduce.totals import add_up
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk.inputs import Settings

SETTINGS = Settings(date(2020, 12, 31), paths=4000, seed=3)


def rows_of(books, settings=SETTINGS):
    simulation = simulate(fit_models(books, settings), settings)
    return {(row["fund"], row["currency"], row["period"]): row for row in add_up(simulation).rows}


def test_totals_are_summed_path_by_path_then_measured(books):
    spend = fit_spend(books.foreign.loc[:"2020-12"]).simulate(3, 4000, 3)
    eur, usd = fit_rates(books.rates.loc[:"2020-12-31"]).simulate(3, 4000, 3).astype(float)
    variance = spend * np.array([1.27 - usd, 1.55 - eur, 1.27 - usd, 1.55 - eur])
    rows = rows_of(books)
    for key, paths in {
        ("ALL", "ALL", "ALL"): variance.sum(axis=(0, 1)),
        ("OPERATING", "USD", "2021-02"): variance[[0, 2], 1].sum(axis=0),
        ("B", "ALL", "2021-03"): variance[1:3, 2].sum(axis=0),
        ("ALL", "EUR", "ALL"): variance[[1, 3]].sum(axis=(0, 1)),
        ("C", "EUR", "2021-01"): variance[3, 0],
    }.items():
        var = np.percentile(paths, 5)
        expected = (var, paths[paths <= var].mean(), np.median(paths), paths.min())
        assert [rows[key][name] for name in ("var", "es", "median", "worst")] == pytest.approx(expected)
    assert len(rows) == 4 * (6 + 5 + 4)


def test_a_steady_payment_loses_when_the_rate_rises(books):
    usd = fit_rates(books.rates.loc[:"2020-12-31"]).simulate(1, 4000, 3)[1, 0].astype(float)
    assert rows_of(books)["A", "USD", "2021-01"]["var"] == pytest.approx(1e6 * (1.27 - np.percentile(usd, 95)))


def test_every_gap_is_named_at_once(books):
    holed = replace(
        books,
        foreign=books.foreign.drop(pd.PeriodIndex(["2019-02", "2020-11", "2020-12"], freq="M")),
        rates=books.rates[["USD"]],
        budget=books.budget.loc[:"2021-02"],
    )
    with pytest.raises(Refusal) as refusal:
        fit_models(holed, SETTINGS)
    assert str(refusal.value).splitlines() == [
        "The ledger does not cover 2019-02, 2020-11 – 2020-12.",
        "There are no EUR rates up to 2020-12-31.",
        "There is no EUR budget rate for 2021-03.",
        "There is no USD budget rate for 2021-03.",
    ]


def test_a_currency_unused_for_three_years_is_left_out_with_a_note(books):
    foreign = books.foreign.copy()
    foreign["C", "MYR"] = (foreign.index.year == 2017) * 100.0
    models = fit_models(replace(books, foreign=foreign, home=foreign), SETTINGS)
    assert models.rates.currencies == ("EUR", "USD")
    assert [about for about, _ in models.notes] == ["MYR"]
