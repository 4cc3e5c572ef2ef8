"""Automatic identification: add the most significant term, re-estimate, drop or re-date the others, and repeat."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy.special import chdtrc, stdtrit

from riskcore.arrays import Floats
from riskcore.spend.classic.candidates import FEWEST_RESIDUALS, Candidates, candidates_for, shares_left
from riskcore.spend.classic.design import DATED, KINDS, LAGGED, YEAR, Effect, longest_lag
from riskcore.spend.classic.estimate import Estimate, estimate
from riskcore.spend.oneoffs import cap_one_offs

# Every month is tried, so an intervention's p value must be below these divided by the number of months.
PULSE_LEVEL = 0.1
LASTING_LEVEL = 0.02  # stricter, since a false lasting effect moves every forecast
LAG_ENTERS, LAG_STAYS = 0.01, 0.05
WHITE_LEVEL = 0.05
MONTHS_PER_INTERVENTION = 6
MOST_MOVES = 100
DIGITS = 8  # scores are rounded, so that ties fall the same way in any unit of spend

Structure = tuple[Effect, ...]


def identify(spend: Floats) -> Estimate:
    """The model chosen for `spend`, whose largest month is 1. It always has a constant."""
    candidates = candidates_for(len(spend))
    kinds = np.array([KINDS.index(effect.kind) for effect in candidates.effects])
    barred = np.zeros(len(kinds), dtype=bool)
    if (spend == 0).mean() > 0.5:
        # Where most months are empty every payment is an outlier, and pulses would explain away all the risk.
        barred[: len(spend)] = cap_one_offs(spend) == spend

    fit = estimate(spend, [Effect("constant")])
    tried = {frozenset(fit.effects)}
    for _ in range(MOST_MOVES):
        if fit.exact:
            break
        for structure in _moves(fit, candidates, kinds, barred):
            if frozenset(structure) in tried:
                continue
            tried.add(frozenset(structure))
            trial = estimate(spend, structure, fit.lagged)
            if len(structure) > len(fit.effects) or _loss(trial) < _loss(fit):
                fit = _prune(spend, trial)
                tried.add(frozenset(fit.effects))
                break
        else:
            break
    return fit


def whiteness(errors: Floats, lags_fitted: int) -> float:
    """The p value of the Ljung-Box test, on up to two years of lags; 1 if there are too few months to test."""
    count = len(errors)
    lags = np.arange(1, min(2 * YEAR, count // 4) + 1)
    centred = errors - errors.mean()
    products = np.correlate(centred, centred, "full")[count - 1 :]
    if len(lags) <= lags_fitted or products[0] == 0:
        return 1.0
    statistic = count * (count + 2) * ((products[lags] / products[0]) ** 2 / (count - lags)).sum()
    return float(chdtrc(len(lags) - lags_fitted, statistic))


def _moves(fit: Estimate, candidates: Candidates, kinds: np.ndarray, barred: np.ndarray) -> Iterator[Structure]:
    """The structures worth trying next, best first."""
    count = len(fit.errors)
    added, swapped = shares_left(fit, candidates)
    is_lag = np.arange(len(kinds)) >= candidates.columns.shape[1]
    dated = [position for position, effect in enumerate(fit.effects) if effect.kind in DATED]

    # An early choice was made before the rest were known, so it may have the wrong date or kind.
    if dated:
        hurdles = _hurdles(count, fit.freedom, LAG_STAYS)
        own = hurdles[[KINDS.index(fit.effects[position].kind) for position in dated]]
        scores = np.where(barred | is_lag, np.inf, swapped[dated] * hurdles[kinds] / own[:, None]).round(DIGITS)
        row, best = np.unravel_index(scores.argmin(), scores.shape)
        if scores[row, best] < 0.999:
            yield (*_without(fit.effects, dated[row]), candidates.effects[best])

    if fit.freedom <= FEWEST_RESIDUALS - 1:
        return
    closed = barred | (~is_lag & (len(dated) >= max(2, count // MONTHS_PER_INTERVENTION)))
    for position, lag in enumerate(candidates.lags, candidates.columns.shape[1]):
        closed[position] = lag in fit.effects or longest_lag([*fit.effects, lag]) > count - FEWEST_RESIDUALS
    level = LAG_ENTERS if whiteness(fit.errors, len(fit.lagged)) > WHITE_LEVEL else LAG_STAYS
    scores = np.where(closed, np.inf, added * _hurdles(count, fit.freedom - 1, level)[kinds]).round(DIGITS)
    for best in scores.argsort(kind="stable")[:3]:
        if scores[best] < 1:
            yield (*fit.effects, candidates.effects[best])


def _prune(spend: Floats, fit: Estimate) -> Estimate:
    """Drop the terms that are no longer significant, weakest first."""
    while len(fit.effects) > 1:
        hurdles = _hurdles(len(spend), fit.freedom, LAG_STAYS)[[KINDS.index(kind) for kind, _ in fit.effects[1:]]]
        margins = ((1 + fit.t_values[1:] ** 2 / fit.freedom) / hurdles).round(DIGITS)
        if fit.exact:  # no error is left for a lag to explain
            margins[[kind in LAGGED for kind, _ in fit.effects[1:]]] = 0
        if margins.min() >= 1:
            break
        fit = estimate(spend, _without(fit.effects, 1 + int(margins.argmin())), fit.lagged)
    return fit


def _without(effects: Structure, position: int) -> Structure:
    return effects[:position] + effects[position + 1 :]


def _loss(fit: Estimate) -> float:
    """The sum of squares, charged for each term; for comparing models with as many terms."""
    hurdles = _hurdles(len(fit.errors), fit.freedom, LAG_STAYS)
    return fit.squares * float(hurdles[[KINDS.index(kind) for kind, _ in fit.effects]].prod())


@lru_cache(maxsize=4096)
def _hurdles(count: int, freedom: int, lag_level: float) -> Floats:
    """For each of KINDS, the factor by which a term must cut the sum of squares for its t value to pass."""
    levels = [
        lag_level if kind in LAGGED else (PULSE_LEVEL if kind == "pulse" else LASTING_LEVEL) / count for kind in KINDS
    ]
    return 1 + stdtrit(freedom, np.array(levels) / 2) ** 2 / freedom
