"""How often real rates passed the forecast's percentiles, by kind of currency, and its pinball loss beside a peer's.

    python -m benchmarks.rate_tails [RATES.csv BASE]

The file has a date, then units of each currency per unit of BASE. Without one, the installed ECB history is used.
Daily rates are set beside version 2 of the method, and monthly ones beside a normal with three years' volatility.
"""

import sys
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import ndtri

from forexweb.extracts.values.market import per_euro
from riskcore import fit_rates
from riskcore.rates._cleaning import cleaned
from riskcore.rates._fitting import problems
from riskcore.rates._frequency import is_monthly

HOMES = ("CAD", "USD", "EUR")
AHEAD = np.array([1, 3, 12])
LEVELS = np.array([0.01, 0.05, 0.95, 0.99])
MAJOR = {"AUD", "CAD", "CHF", "EUR", "GBP", "JPY", "NOK", "NZD", "SEK", "USD"}
PATHS = 3000


def daily_forecasts(rates: pd.DataFrame, every: int = 3) -> Iterator[tuple]:
    """From quarters' ends with five to ten years behind them. The peer's coefficients are estimated once a year."""
    for currency, history in rates.items():
        history, known = history.dropna(), None
        ends = history.resample("ME").last()
        for number, day in enumerate(ends.index[(ends.index.month % every == 0) & (ends.index.year >= 1985)][:-1]):
            past = history.loc[day - pd.DateOffset(years=10) : day].to_frame()
            if len(past) < 1200 or problems(past, day):
                continue
            peer = fit_rates(past, as_of=day, version=2, known=known if number * every % 12 else None)
            known, spot = peer.coefficients, peer.spots[0]
            bands = [_band(each.simulate(12, PATHS, number))[0] / spot for each in (fit_rates(past, as_of=day), peer)]
            actual = ends.reindex([day + pd.offsets.MonthEnd(ahead) for ahead in AHEAD]).to_numpy() / spot
            yield "major" if currency in MAJOR else "emerging or managed", actual, *bands


def monthly_forecasts(rates: pd.DataFrame, every: int = 3) -> Iterator[tuple]:
    """After the 36th month. The model reads the rates as they are; what it is scored on has no slips or new units."""
    if (rates.index.day == 1).all():  # such a rate was fixed as the month before ended
        rates = rates.set_axis(rates.index - pd.Timedelta(days=1))
    rates = rates.dropna(axis=1)
    clean = pd.DataFrame({currency: cleaned(history).rates for currency, history in rates.items()})
    for at in range(36, len(rates) - 1, every):
        past = rates.iloc[: at + 1]
        past = past.drop(columns=[*problems(past, past.index[-1])])
        model, spreads = fit_rates(past), np.log(clean.ffill().iloc[at - 36 : at + 1]).diff().std()
        actuals = clean.reset_index(drop=True).reindex(at + AHEAD) / clean.iloc[at]
        for currency, fit, band, spot in zip(
            past, model.fits, _band(model.simulate(12, PATHS, at)), model.spots, strict=True
        ):
            normal = np.exp(spreads[currency] * np.outer(AHEAD**0.5, ndtri(LEVELS)))
            yield (
                "monthly, close to an anchor" if fit.scale < 0.005 else "monthly, others",
                actuals[currency].to_numpy(),
                band / spot,
                normal,
            )


def outcomes(per_base: pd.DataFrame, homes: tuple[str, ...] = HOMES, every: int = 3) -> pd.DataFrame:
    """A row for each forecast and horizon: the percentiles that were passed, and both pinball losses at 5% and 95%."""
    forecasts = monthly_forecasts if is_monthly(per_base[homes[0]].dropna()) else daily_forecasts
    rows = [
        (home, kind, ahead, *(actual < ours[:2]), *(actual > ours[2:]), _pinball(actual, ours), _pinball(actual, peers))
        for home in homes
        for kind, *columns in forecasts(per_base.rdiv(per_base[home], axis=0).drop(columns=home), every)
        for ahead, actual, ours, peers in zip(AHEAD, *columns, strict=True)
        if not np.isnan(actual)
    ]
    return pd.DataFrame(
        rows, columns=["home", "kind", "months", "below 1", "below 5", "above 95", "above 99", "loss", "peer"]
    )


def summary(scored: pd.DataFrame, *by: str) -> pd.DataFrame:
    groups = scored.groupby([*by, "months"])
    means = groups.mean(numeric_only=True)
    return (100 * means.drop(columns=["loss", "peer"])).assign(
        score=means["loss"] / means["peer"], forecasts=groups.size()
    )


def _band(paths: np.ndarray) -> np.ndarray:
    """Currencies × horizons × levels."""
    return np.moveaxis(np.quantile(paths[:, AHEAD - 1], LEVELS, axis=2), 0, 2)


def _pinball(actual: float, band: np.ndarray) -> float:
    errors = actual - band[1:3]
    return float(np.maximum(LEVELS[1:3] * errors, (LEVELS[1:3] - 1) * errors).sum())


if __name__ == "__main__":
    table = pd.read_csv(sys.argv[1], index_col=0, parse_dates=True) if sys.argv[1:] else per_euro()
    results = outcomes(table.assign(**{sys.argv[2] if sys.argv[1:] else "EUR": 1.0}))
    for grouping in ((), ("home",), ("kind",)):
        print(summary(results, *grouping).round(3).to_string(), end="\n\n")
