"""Rates years ahead, a month at a step. The daily model, carried on, is too sure of itself past two years."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from riskcore.arrays import Floats
from riskcore.diagnostics import standardise
from riskcore.messages import Message, Refusal
from riskcore.rates._cleaning import cleaned, cleaning_notes
from riskcore.rates._fitting import version_of
from riskcore.rates._frequency import is_monthly
from riskcore.rates.garch import log_returns
from riskcore.rates.model import FEWEST_RETURNS, fit_rates, rate_problems
from riskcore.rates.pegs import CALM
from riskcore.rates.residuals import joint_residuals

MOST_MONTHS = 360
LEARNT_MONTHS = 240
FULL_MONTHS = 120  # with fewer changes than this, a currency's own volatility counts for less than half
FEWEST_MONTHS = 6
COMMON_VOLATILITY = 0.09  # a year: about that of a floating pair
CEILING_MONTHS = 144  # gaps between currencies fade slowly, so variance tends to this many months' worth
FIRST_YEAR_PATHS = 8_000
_FEWEST_FOR_OWN_YEAR = 24  # monthly changes; with fewer, the first year leans on the common level too
_CAP_MOVES, _CAP_FLOOR = 6, 0.01  # a month counts up to this many mean moves, plus this


@dataclass(frozen=True)
class LongRunModel:
    """A fitted model. Its first simulated month is the calendar month after `as_of`."""

    as_of: pd.Timestamp
    currencies: tuple[str, ...]
    spots: Floats
    moves: Floats  # currencies × historical months, each with mean 0 and variance 1
    first_year: Floats  # currencies × 12: the variance that each month adds
    levels: Floats  # the same, for any later month
    coefficients: dict[str, dict[str, Any]]  # of the daily model, where there is one
    notes: tuple[Message, ...]

    def simulate(self, months: int = 120, paths: int = 10_000, seed: int | None = None) -> Floats:
        """Currencies × months × paths: each month's last rate. Its mean is the spot."""
        if not 1 <= months <= MOST_MONTHS:
            raise Refusal("A forecast covers 1 to %(most)s months, not %(months)s.", most=MOST_MONTHS, months=months)
        if paths < 1:
            raise Refusal("A simulation needs at least one path.")
        return self.walk(np.ones((len(self.currencies), months)), paths, seed)

    def walk(self, volatility: Floats, paths: int, seed: int | None) -> Floats:
        """As `simulate`, with a factor on each move (currencies × months). More months leave earlier ones the same."""
        months, generator = volatility.shape[1], np.random.default_rng(seed)
        later = np.repeat(self.levels[:, None], months, axis=1)
        added = np.hstack([self.first_year, later])[:, :months] * volatility**2
        rates = np.empty((len(self.spots), months, paths), np.float32)
        moves, level = self.moves.astype(np.float32), np.zeros((len(self.spots), paths), np.float32)
        variance = np.zeros(len(self.spots))
        for month in range(months):
            kept = 1.0 if month < self.first_year.shape[1] else float(np.exp(-1 / CEILING_MONTHS))
            variance = kept * variance + added[:, month]
            level *= kept**0.5
            level += (np.sqrt(added[:, [month]], dtype=np.float32) * moves).take(
                generator.integers(moves.shape[1], size=paths), axis=1
            )
            np.exp(level - (variance / 2).astype(np.float32)[:, None], out=rates[:, month])
        rates *= self.spots.astype(np.float32)[:, None, None]
        return rates


def fit_long_run(
    rates: pd.DataFrame,
    *,
    as_of: date | None = None,
    known: Mapping[str, Mapping[str, Any]] | None = None,
    version: int | None = None,
    anchors: pd.DataFrame | None = None,
) -> LongRunModel:
    """Fit rates (DatetimeIndex × currencies, NaN where there is none), reading nothing after `as_of`.

    `known` gives the `coefficients` of an earlier fit, which are then not estimated again. `version` is the method's.
    `anchors` has the rates of further currencies that a monthly one may follow.
    """
    if not isinstance(rates.index, pd.DatetimeIndex) or rates.empty or not rates.index.is_unique:
        raise Refusal("Rates need one row for each date and one column for each currency.")
    rates = rates.sort_index().tz_localize(None).astype(float)
    day = pd.Timestamp(as_of) if as_of else rates.index[-1]
    if problems := long_run_problems(rates, day):
        raise Refusal(problems)

    rates, version = _learnt_from(rates, day), version or version_of(known, "calibrated")
    histories = {currency: cleaned(column.dropna()) for currency, column in rates.items()} if version > 2 else {}
    changes = _monthly_changes(
        pd.DataFrame({code: each.rates for code, each in histories.items()}) if histories else rates
    )
    own_share = np.minimum(changes.count().to_numpy() / FULL_MONTHS, 1) / 2
    # One devaluation would otherwise stand for every year to come.
    cap = _CAP_MOVES * changes.abs().mean() + _CAP_FLOOR if histories else pd.Series(np.inf, changes.columns)
    levels = own_share * changes.clip(-cap, cap, axis=1).var().to_numpy() + (1 - own_share) * COMMON_VOLATILITY**2 / 12
    first_year = np.repeat(levels[:, None], 12, axis=1)
    coefficients: dict[str, dict[str, Any]] = {}
    anchors = rates if anchors is None or anchors.empty else rates.combine_first(_learnt_from(anchors, day))
    for at, (currency, column) in enumerate(rates.items()):
        monthly = histories and is_monthly(column.dropna()) and changes[currency].count() >= _FEWEST_FOR_OWN_YEAR
        if monthly or len(log_returns(column)) >= FEWEST_RETURNS:
            near = fit_rates(column.dropna().to_frame(), as_of=day, known=known, version=version, anchors=anchors)
            first_year[at] = _added_variances(near.simulate(12, FIRST_YEAR_PATHS, seed=0)[0])
            coefficients |= near.coefficients
    notes = [note for currency, each in histories.items() for note in cleaning_notes(str(currency), each)]
    notes += [note for currency, column in changes.items() for note in _cautions(str(currency), column.dropna())]
    return LongRunModel(
        as_of=day,
        currencies=tuple(rates.columns),
        spots=rates.ffill().iloc[-1].to_numpy(),
        moves=standardise(joint_residuals([_normal_scores(column.dropna()) for _, column in changes.items()])),
        first_year=first_year,
        levels=levels,
        coefficients=coefficients,
        notes=tuple(notes),
    )


def long_run_problems(rates: pd.DataFrame, day: pd.Timestamp) -> list[Message]:
    """Why these rates, in date order, cannot be fitted on that day."""
    rates = _learnt_from(rates, day)
    return rate_problems(rates, day, fewest=0) or [
        Message(
            "%(currency)s has %(count)s monthly changes of rate, and the long-run model needs %(fewest)s.",
            currency=currency,
            count=int(count),
            fewest=FEWEST_MONTHS,
        )
        for currency, count in _monthly_changes(rates).count().items()
        if count < FEWEST_MONTHS
    ]


def _learnt_from(rates: pd.DataFrame, day: pd.Timestamp) -> pd.DataFrame:
    return rates.loc[(day.to_period("M") - LEARNT_MONTHS).start_time : day]


def _monthly_changes(rates: pd.DataFrame) -> pd.DataFrame:
    return np.log(rates.resample("ME").last()).diff()


def _added_variances(paths: Floats) -> Floats:
    """Those that give each month the 5% to 95% band of these paths, whose own variance a few wild ones would swell."""
    lower, upper = np.log(np.quantile(paths, [0.05, 0.95], axis=1).astype(float))
    return np.diff(np.maximum.accumulate(((upper - lower) / (2 * ndtri(0.95))) ** 2), prepend=0)


def _normal_scores(changes: pd.Series) -> pd.Series:
    """Ranks keep how currencies move together, and stop one devaluation from standing for all of a currency's moves."""
    shuffled = changes.sample(frac=1, random_state=0)  # so that a peg's equal moves are not ranked by date
    return ndtri((shuffled.rank(method="first") - 0.5) / len(changes)).sort_index()


def _cautions(currency: str, changes: pd.Series) -> list[Message]:
    found = []
    if len(changes) < FULL_MONTHS:
        found.append(
            Message(
                "%(currency)s has a short history, of %(count)s months. Its spread in later years leans on the level "
                "common to floating currencies, 9%% a year. Import ten to twenty years of rates.",
                currency=currency,
                count=len(changes),
            )
        )
    if changes.tail(36).var() * 12 < CALM**2:
        found.append(
            Message(
                "%(currency)s has hardly moved lately, as when a currency is managed or pegged. "
                "Later years allow for some drift, but not for a peg that breaks: try that as a scenario.",
                currency=currency,
            )
        )
    return found
