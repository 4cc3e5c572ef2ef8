import numpy as np
import pandas as pd
import pytest

from riskcore.risk._statements.cutoff import cut_short
from riskcore.risk.inputs import POSTING_COLUMNS

DAYS = pd.bdate_range("2018-01-01", "2021-03-31")


def postings(days):
    return pd.DataFrame({"month": days.to_period("M"), "date": days})


def warned_share(days):
    ledger = postings(days)
    return np.mean([bool(cut_short(ledger[ledger["month"] <= month])) for month in ledger["month"].unique()[1:]])


@pytest.mark.parametrize("first", ["2018-01-01", "2021-02-01", "2021-03-01"])
def test_a_daily_ledger_that_stops_on_the_tenth_is_named_by_its_date(first):
    [warning] = cut_short(postings(pd.bdate_range(first, "2021-03-10")))
    assert "2021-03 is dated 2021-03-10" in str(warning)
    assert not cut_short(postings(pd.bdate_range(first, "2021-03-29")))


def test_a_ledger_that_posts_by_the_fifteenth_is_judged_by_that_habit():
    days = DAYS[DAYS.day <= 15]
    assert warned_share(days) == 0
    assert cut_short(postings(days[days <= "2021-03-04"]))


@pytest.mark.parametrize("a_month", [1, 3, 8])
def test_a_thin_ledger_seldom_warns(a_month):
    generator = np.random.default_rng(a_month)
    shares = [warned_share(DAYS[generator.random(len(DAYS)) < a_month / 21]) for _ in range(4)]
    assert np.mean(shares) <= 0.05


def test_a_yearly_shutdown_is_a_habit():
    days = DAYS[(DAYS.month != 12) | (DAYS.day < 20)]
    assert not cut_short(postings(days[(days > "2019-06") & (days < "2021")]))


def test_nothing_is_said_without_dates_or_after_a_late_period():
    assert not cut_short(pd.DataFrame(columns=POSTING_COLUMNS))
    assert not cut_short(postings(DAYS).assign(date=pd.NaT))
    late = postings(DAYS)
    late.loc[late.index[-1], "date"] = pd.Timestamp("2021-04-09")
    assert not cut_short(late)
