"""The rate at which each posting was booked, beside the market's."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from riskcore._versions import METHOD
from riskcore.arrays import Days, Floats, Integers, days_of
from riskcore.conversion._accounting import DAILY, OFF_MARKET, between, bookings
from riskcore.rates.sources import rates_on

LONGEST_LAG = 22  # weekdays
FEWEST_TO_JUDGE = 12  # postings
CLEARLY_BETTER = 0.8  # a lag's scatter, beside that of the lag that would otherwise be used
WILD_GAP, WILD_SPREADS = 0.05, 9  # beyond both, the second in median deviations, a posting is a mistake


def with_gaps(postings: pd.DataFrame, rates: pd.DataFrame, version: int = METHOD) -> pd.DataFrame:
    """Postings in date order, each with its series' `lag`, its worth at the `market` rate, and whether it is `sane`."""
    series = postings.groupby(["fund", "currency"], sort=False).ngroup().to_numpy()
    market = _market_rates(postings, rates, between if version > 2 else rates_on)
    booked = (postings["home"] / postings["foreign"]).to_numpy()
    lags = _lags(np.log(booked[:, None] / market), series, postings["date"].notna().to_numpy())[series]
    worth = postings["foreign"] * market[np.arange(len(market)), lags]
    postings = postings.assign(series=series, lag=lags, market=worth, booking=DAILY)
    postings = bookings(postings, rates) if version > 2 else postings
    postings["gap"] = (postings["home"] / postings["market"] - 1).mask(postings["booking"] == OFF_MARKET)
    return postings.assign(sane=_sane(postings))


def _market_rates(
    postings: pd.DataFrame, rates: pd.DataFrame, on_days_of: Callable[[pd.Series, Days], Floats]
) -> Floats:
    """Postings × lags. One without a date takes its month's average."""
    market = np.full((len(postings), LONGEST_LAG + 1), np.nan)
    dated = postings["date"].notna().to_numpy()
    posted, day_of = np.unique(days_of(postings["date"][dated]), return_inverse=True)
    earlier = np.busday_offset(posted[:, None], -np.arange(LONGEST_LAG + 1), "backward")
    days, lagged = np.unique(earlier.ravel(), return_inverse=True)
    places = np.zeros(market.shape, int)
    places[dated] = lagged.reshape(earlier.shape)[day_of]
    for currency, rows in postings.groupby("currency").indices.items():
        if currency not in rates:
            continue
        history, on_days, undated = rates[currency].dropna(), rows[dated[rows]], rows[~dated[rows]]
        market[on_days] = on_days_of(history, days)[places[on_days]]
        if len(undated):
            averages = history.groupby(history.index.to_period("M")).mean()
            market[undated] = averages.reindex(postings["month"].iloc[undated]).to_numpy()[:, None]
    return market


def _lags(gaps: Floats, series: Integers, dated: np.ndarray) -> Integers:
    """For each series, the age of the rate that makes its gap steadiest from one posting to the next."""
    usable = np.flatnonzero(dated & np.isfinite(gaps).all(axis=1))
    usable = usable[np.argsort(series[usable], kind="stable")]
    follows = np.diff(series[usable]) == 0
    jumps = np.minimum(np.abs(np.diff(gaps[usable], axis=0))[follows], WILD_GAP)
    owner, count = series[usable][1:][follows], series.max() + 1
    scatter = np.array([np.bincount(owner, each, count) for each in jumps.T]).T

    def best(own: Floats, postings: int, otherwise: int) -> int:
        clear = postings >= FEWEST_TO_JUDGE and own.min() < CLEARLY_BETTER * own[otherwise]
        return int(own.argmin()) if clear else otherwise

    usual = best(scatter.sum(axis=0), len(jumps), 0)
    sizes = np.bincount(owner, minlength=count)
    return np.array([best(own, size, usual) for own, size in zip(scatter, sizes, strict=True)])


def _sane(postings: pd.DataFrame) -> pd.Series:
    """Each gap is judged by the narrowest group that has enough of them: its series, its currency, or the market."""
    gaps = postings["gap"]
    usual, spread = pd.Series(0.0, gaps.index), pd.Series(2 * WILD_GAP / WILD_SPREADS, gaps.index)
    for key in (postings["currency"], postings["series"]):
        enough, middle = gaps.groupby(key).transform("count") >= FEWEST_TO_JUDGE, gaps.groupby(key).transform("median")
        usual = usual.mask(enough, middle)
        spread = spread.mask(enough, (gaps - middle).abs().groupby(key).transform("median"))
    return (gaps - usual).abs() <= np.maximum(WILD_GAP, WILD_SPREADS * spread)
