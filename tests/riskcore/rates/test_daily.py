from datetime import date

import numpy as np
import pandas as pd
from pandas.tseries.holiday import AbstractHolidayCalendar, GoodFriday, Holiday, USLaborDay, USMemorialDay, next_monday

from riskcore import streams
from riskcore.rates._paths import walked
from riskcore.rates.calendar import trading_days
from riskcore.rates.draws import cut_decks
from riskcore.rates.kernel import walk_paths_plainly


def test_days_asked_for_in_any_order_match_one_plain_walk(model):
    walk = model.walk(1)._replace(days=np.ones(150, int), volatility=np.tile(1.0 + (np.arange(150) > 70), (3, 1)))
    draws = cut_decks(model.residuals.shape[1], 150, 700, seed=3)
    plain, multiples = walk_paths_plainly(walk, draws), walked(walk, draws)
    for currency, steps in [(2, [149, 0]), (0, [31, 32]), (2, [64, 100, 5]), (0, [140])]:
        np.testing.assert_allclose(multiples[currency](np.array(steps)), plain[currency, steps], rtol=1e-5)
    batches = [np.array(each, int) for each in ([3, 20], [], [15, 40, 90], [41, 41], [149, 60])]
    for steps, walked_in_turn in zip(batches, multiples[1].in_turn(batches), strict=True):
        np.testing.assert_allclose(walked_in_turn, plain[1, steps], rtol=1e-5)


def test_holidays_are_learnt_from_the_history_and_a_hole_is_none():
    rules = [GoodFriday, USLaborDay, USMemorialDay, Holiday("Canada Day", month=7, day=1, observance=next_monday)]
    days = pd.date_range(
        "2015-01-01", "2023-12-31", freq=pd.offsets.CDay(calendar=AbstractHolidayCalendar(rules=rules))
    )
    history = days[(days < "2021") & ((days < "2019-10-07") | (days > "2019-10-25"))]
    assert list(trading_days(history, date(2020, 12, 31), date(2023, 12, 31))) == list(days[days >= "2021"].date)


def test_numpy_still_draws_what_stored_runs_drew():
    """If this fails, reports are verified within simulation error from then on. Say so when numpy is raised."""
    generator = np.random.default_rng([1, 1])
    assert generator.integers(40_000, size=3).tolist() == [20751, 13274, 14487]
    assert streams.fingerprint() == "1c8c94d582b0c654"
