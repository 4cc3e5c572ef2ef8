"""The coefficients of a given structure, by exact Gaussian maximum likelihood (Gauss-Newton)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from riskcore.arrays import Floats
from riskcore.spend.classic.design import LAGGED, Effect, lag_weights, regressors
from riskcore.spend.classic.whiten import whiten

LARGEST_PARTIAL = 0.995  # keeps every estimate stationary
EXACT = 1e-8  # errors below this share of the largest month are rounding
NUDGE = 1e-6
MOST_STEPS = 30
MOST_HALVINGS = 8
ROUGH, FINE = 1e-4, 1e-8  # stop when a step promises less than this share of the sum of squares


@dataclass(frozen=True, eq=False)
class Estimate:
    """A fit to spend whose largest month is 1. Lagged effects come last; the constant's coefficient is the mean."""

    effects: tuple[Effect, ...]
    coefficients: Floats
    noise: Floats  # spend less the mean and the interventions
    errors: Floats  # the noise, whitened
    slopes: Floats  # months × effects: how much the errors fall as each coefficient rises
    inverse: Floats  # of slopes' slopes

    @property
    def squares(self) -> float:
        return float(self.errors @ self.errors)

    @property
    def freedom(self) -> int:
        return len(self.errors) - len(self.effects)

    @property
    def exact(self) -> bool:
        return self.squares <= self.freedom * EXACT**2

    @property
    def covariance(self) -> Floats:
        return self.inverse * max(self.squares / self.freedom, EXACT**2)

    @property
    def t_values(self) -> Floats:
        return self.coefficients / np.sqrt(self.covariance.diagonal())

    @property
    def lagged(self) -> dict[Effect, float]:
        pairs = zip(self.effects, self.coefficients, strict=True)
        return {effect: float(value) for effect, value in pairs if effect.kind in LAGGED}


def estimate(
    spend: Floats, effects: Sequence[Effect], guess: Mapping[Effect, float] | None = None, tolerance: float = ROUGH
) -> Estimate:
    """Fit `effects`, whose regressors must be independent. `guess` holds starting values for the lagged ones."""
    linear = [effect for effect in effects if effect.kind not in LAGGED]
    lagged = [effect for effect in effects if effect.kind in LAGGED]
    table = np.column_stack([regressors(linear, len(spend)), spend])

    def regress(values: Floats) -> tuple[Floats, Floats, Floats] | None:
        white, partial = whiten(lag_weights(lagged, values), table)
        if partial > LARGEST_PARTIAL:
            return None
        columns, target = white[:, :-1], white[:, -1]
        solver = _inverse(columns) @ columns.T
        sizes = solver @ target
        sizes += solver @ (target - columns @ sizes)  # wins back the digits that the normal equations lose
        return sizes, columns, target - columns @ sizes

    values = np.array([(guess or {}).get(effect, 0.0) for effect in lagged])
    solved = regress(values)
    if solved is None:
        return estimate(spend, effects, None, tolerance)
    for _ in range(MOST_STEPS):
        sizes, columns, errors = solved
        noise = spend - table[:, :-1] @ sizes
        slopes = np.column_stack([columns, lag_slopes(dict(zip(lagged, values, strict=True)), lagged, noise, errors)])
        fit = Estimate((*linear, *lagged), np.concatenate([sizes, values]), noise, errors, slopes, _inverse(slopes))
        pull = slopes.T @ errors
        step = fit.inverse @ pull
        if not lagged or fit.exact or step @ pull <= tolerance * fit.squares:
            break
        for halvings in range(MOST_HALVINGS):
            trial = values + step[len(linear) :] / 2**halvings
            better = regress(trial)
            if better is not None and better[2] @ better[2] < fit.squares:
                values, solved = trial, better
                break
        else:
            break
    return fit


def lag_slopes(present: Mapping[Effect, float], wanted: Sequence[Effect], noise: Floats, errors: Floats) -> Floats:
    """Months × wanted: how much the errors fall as each lag's coefficient rises from its present value, or from 0."""
    slopes = np.empty((len(noise), len(wanted)))
    column = noise.reshape(-1, 1)
    for position, effect in enumerate(wanted):
        nudged = {**present, effect: present.get(effect, 0.0) + NUDGE}
        slopes[:, position] = errors - whiten(lag_weights(list(nudged), list(nudged.values())), column)[0][:, 0]
    return slopes / NUDGE


def _inverse(columns: Floats) -> Floats:
    """Of columns' columns. The ridge gives an effect that the data cannot tell apart a huge variance, not an error."""
    products = columns.T @ columns
    products.flat[:: len(products) + 1] += 1e-12 * products.diagonal() + 1e-30
    return np.linalg.inv(products)
