"""Both spend methods beside two peers, 1 to 3 months ahead. Usage: python -m benchmarks.spend_skill PANEL.csv"""

import sys
import warnings
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from benchmarks.spend_coverage import bodies
from riskcore.arrays import Floats
from riskcore.backtest.scores import score
from riskcore.spend import fit_spend

AHEAD, PATHS, RECENT, EVERY = 3, 2000, 36, 5  # five months apart, origins fall in every season
BASELINE = "the last 36 months, resampled"


def smoothed(history: pd.Series) -> Floats:
    """Additive exponential smoothing, with seasons if AICc prefers them; normal errors, floored at zero."""
    scaled = history / history.mean()
    with warnings.catch_warnings(action="ignore"):
        fits = [ETSModel(scaled, seasonal=seasonal).fit(disp=False) for seasonal in (None, "add")]
    forecast = min(fits, key=lambda fit: fit.aicc).get_prediction(len(history), len(history) + AHEAD - 1)
    means, spreads = np.asarray(forecast.predicted_mean), np.sqrt(np.asarray(forecast.var_pred_mean))
    return history.mean() * np.random.default_rng(1).normal(means, spreads, (PATHS, AHEAD)).T.clip(0)


FORECASTERS: dict[str, Callable[[pd.Series], Floats]] = {
    "calibrated": lambda history: fit_spend(history.to_frame()).simulate(AHEAD, PATHS)[0],
    "classic": lambda history: fit_spend(history.to_frame(), "classic").simulate(AHEAD, PATHS)[0],
    "statsmodels ETS": smoothed,
    BASELINE: lambda history: np.tile(history.to_numpy()[-RECENT:], (AHEAD, 1)),
}


def scores(series: pd.Series) -> Iterator[dict]:
    for origin in range(RECENT, len(series) - AHEAD + 1, EVERY):
        history = series.iloc[:origin]
        if not (usual := history.iloc[-RECENT:].mean()):
            continue
        for name, forecast in FORECASTERS.items():
            for paths, actual in zip(np.sort(forecast(history)), series.iloc[origin:], strict=False):
                found = score(paths, actual)
                yield {
                    "forecaster": name,
                    "series": series.name,
                    "crps": found["crps"] / usual,
                    "above": actual > found["upper"] + 0.01,
                    "below": actual < found["lower"] - 0.01,
                }


def skill(panel: pd.DataFrame) -> pd.DataFrame:
    """`crps` is each series' ratio to the baseline's, as a geometric mean over the series."""
    rows = pd.DataFrame(row for body in bodies(panel) for name in body for row in scores(body[name]))
    by_series = rows.groupby(["series", "forecaster"])["crps"].mean().unstack()
    ratios = np.exp(np.log(by_series.div(by_series[BASELINE], axis=0)).mean())
    tails = rows.groupby("forecaster").agg(months=("above", "size"), above=("above", "mean"), below=("below", "mean"))
    return tails.assign(crps=ratios).sort_values("crps")


if __name__ == "__main__":
    print(skill(pd.read_csv(sys.argv[1])).round(3))
