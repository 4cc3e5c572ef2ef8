"""How often real rates left the calibrated 5% to 95% band. Usage: python -m benchmarks.rate_coverage RATES.csv"""

import sys

import pandas as pd

from riskcore.backtest.origins import score_rates
from riskcore.rates import rate_problems


def tail_shares(rates: pd.DataFrame) -> pd.DataFrame:
    """By months ahead, from every month's end at which a currency had history enough for a run."""
    scores = pd.DataFrame(
        score
        for origin in rates.index.to_period("M").unique()
        for currency in rates
        if not rate_problems(rates.loc[: origin.end_time, [currency]], origin.end_time)
        for score in score_rates(rates[[currency]].dropna(), origin)
    )
    tails = scores.assign(above=scores["actual"] > scores["upper"], below=scores["actual"] < scores["lower"])
    return tails.groupby("ahead").agg(forecasts=("above", "size"), above=("above", "mean"), below=("below", "mean"))


if __name__ == "__main__":
    print(tail_shares(pd.read_csv(sys.argv[1], index_col=0, parse_dates=True)).round(3))
