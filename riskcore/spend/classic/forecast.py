"""A classic model with all its coefficients, applied to one series: its residuals and its future."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from riskcore.arrays import MAX_MONTHS, Floats, Integers, check_size
from riskcore.messages import Message
from riskcore.spend.classic.candidates import FEWEST_RESIDUALS
from riskcore.spend.classic.design import DATED, lag_weights, regressors
from riskcore.spend.classic.estimate import EXACT
from riskcore.spend.classic.terms import Term, to_effect
from riskcore.spend.copula import SHARED_MONTHS

Origin = Literal["automatic", "pinned", "loaded"]


@dataclass(frozen=True, eq=False)
class ClassicFit:
    """One series' model. `fitted` and `residuals` have one value for each month from `start` on.

    The first `warm_up` months have no true residual: their lags reach before the series, where its mean stands in.
    """

    start: int
    fitted: Floats
    residuals: Floats
    warm_up: int
    terms: tuple[Term, ...]
    t_values: tuple[float | None, ...]
    p_values: tuple[float | None, ...]
    origin: Origin
    notes: tuple[Message, ...]
    shocks: Floats  # the residuals that a simulation draws from, in date order
    expected: Floats  # the next MAX_MONTHS with no shocks, before the floor at zero
    response: Floats  # what a shock of 1 adds 0, 1, 2... months later

    def path(self, residuals: ArrayLike) -> Floats:
        """Future spend, floored at zero, for a run of residuals (months, or months × paths), in the same shape."""
        shocks = np.asarray(residuals, dtype=float)
        check_size(len(shocks), 1)
        return np.array([self._spend(month, shocks.__getitem__) for month in range(len(shocks))])

    def draw(self, ages: Integers, rng: np.random.Generator) -> Floats:
        """Every shock is equally likely, and a recent one comes from the month that the other series draw too."""
        return np.array(list(self._draw_months(ages, rng)))

    def _draw_months(self, ages: Integers, rng: np.random.Generator) -> Iterator[Floats]:
        count, window = len(self.shocks), min(self.start + len(self.fitted), SHARED_MONTHS)
        by_age, drawn = self.shocks[::-1].copy(), []  # a shock's age takes an eighth of the memory of its size
        for month, shared in enumerate(ages):
            age = (rng.random(len(shared)) * count).astype(np.min_scalar_type(max(count, window)))
            drawn.append(np.where((age < window) & (shared < min(count, window)), shared, age))
            yield self._spend(month, lambda earlier: by_age.take(drawn[earlier]))

    def _spend(self, month: int, shock_in: Callable[[int], Floats]) -> Floats:
        # Not a matrix product, whose rounding would depend on the number of months and threads.
        spend = self.expected[month] + self.response[0] * shock_in(month)
        for lag in (np.flatnonzero(self.response[1 : month + 1]) + 1).tolist():
            spend += self.response[lag] * shock_in(month - lag)
        return np.maximum(spend, 0)


def apply_terms(start: int, spend: Floats, first_month: str, terms: Sequence[Term], origin: Origin) -> ClassicFit:
    """`terms`, which have coefficients, on `spend`, which is at least as long as their longest lag."""
    count = len(spend)
    effects = [to_effect(term, first_month) for term in terms]
    values = np.array([term.coefficient for term in terms], dtype=float)
    dated = [position for position, effect in enumerate(effects) if effect.kind in DATED]
    constant = values[[effect.kind == "constant" for effect in effects]].sum()
    weights = lag_weights(effects, values)
    order = len(weights)

    explained = regressors([effects[position] for position in dated], count + MAX_MONTHS) @ values[dated]
    noise = spend - explained[:count]
    padded = np.concatenate([np.full(order, noise.mean()), noise])
    residuals = np.convolve(padded, np.r_[1, -weights], "valid") - constant
    shocks, notes = _shocks(residuals, order, spend.max())
    return ClassicFit(
        start=start,
        fitted=spend - residuals,
        residuals=residuals,
        warm_up=order,
        terms=tuple(terms),
        t_values=(None,) * len(terms),
        p_values=(None,) * len(terms),
        origin=origin,
        notes=notes,
        shocks=shocks,
        expected=explained[count:] + _recur(weights, noise[count - order :], np.full(MAX_MONTHS, constant)),
        response=_recur(weights, np.zeros(order), np.eye(MAX_MONTHS)[0]),
    )


def _shocks(residuals: Floats, warm_up: int, largest: float) -> tuple[Floats, tuple[Message, ...]]:
    shocks, notes = residuals[warm_up:], []
    if len(shocks) < FEWEST_RESIDUALS:
        shocks = residuals - residuals.mean()
        notes.append(
            Message(
                "The history is too short to measure this model's errors, so the range of the forecast is rough. "
                "It takes %(needed)s months.",
                needed=warm_up + FEWEST_RESIDUALS,
            )
        )
    if np.ptp(shocks) <= 10 * EXACT * largest:
        notes.append(Message("The model's past errors do not vary, so the forecast of spending has no range."))
    return shocks, tuple(notes)


def _recur(weights: Floats, past: Floats, inputs: Floats) -> Floats:
    """Run the autoregression on from `past`, its last values, adding one input a month."""
    order = len(weights)
    values = np.concatenate([past, inputs])
    for month in range(len(inputs)):
        values[order + month] += weights[::-1] @ values[month : order + month]
    return values[order:]
