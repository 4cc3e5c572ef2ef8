import numpy as np
import pandas as pd
import pytest

from riskcore.messages import Refusal
from riskcore.spend import fit_spend


@pytest.mark.parametrize(("amount", "cause"), [(np.nan, "missing"), (np.inf, "infinite"), (-1, "negative")])
def test_a_bad_amount_is_refused_with_its_series_and_month(monthly, amount, cause):
    with pytest.raises(Refusal, match=f"L101 is {cause} .* 2020-11"):
        fit_spend(monthly(C503=[1, 2, 3], L101=[1, amount, 3]))


def test_every_bad_series_is_named(monthly):
    history = monthly(a=[1, -1], b=[1, np.nan]).set_axis([("L101", "USD"), ("C503", "EUR")], axis=1)
    with pytest.raises(Refusal) as refusal:
        fit_spend(history)
    assert [reason.values["series"] for reason in refusal.value.reasons] == ["L101 USD", "C503 EUR"]


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda history: history.iloc[[0, 2]], "lacks 2020-11"),
        (lambda history: history.iloc[[0, 1, 1]], "2020-11 twice"),
        (lambda history: history.iloc[:0], "no months"),
        (lambda history: history.to_timestamp(), "one row for each month"),
        (lambda history: history.assign(a="much"), "only numbers"),
    ],
)
def test_a_history_that_is_not_a_run_of_monthly_amounts_is_refused(monthly, spoil, reason):
    with pytest.raises(Refusal, match=reason):
        fit_spend(spoil(monthly(a=[1, 2, 3])))


def test_months_before_the_first_invoice_do_not_count(monthly):
    spend = np.random.default_rng(0).gamma(4, size=50)
    padded, bare = fit_spend(monthly(a=[np.nan, 0, np.nan, *spend])), fit_spend(monthly(a=spend))
    assert padded.fits[0].start == 3
    np.testing.assert_array_equal(padded.simulate(3, 100, 1), bare.simulate(3, 100, 1))


def test_nullable_columns_are_read(monthly):
    history = monthly(a=[np.nan, 2, 3]).astype(pd.Int64Dtype())
    assert fit_spend(history).fits[0].start == 1


def test_an_unknown_method_is_refused(monthly):
    with pytest.raises(Refusal, match="not magic"):
        fit_spend(monthly(a=[1]), method="magic")
