"""The GARCH estimate of 1.1.0, which `arch` now makes."""

from itertools import product

import pandas as pd

from riskcore.arrays import Floats
from riskcore.rates.garch import _maximise_likelihood

FEWEST_DEGREES, MOST_DEGREES = 2.05, 500
# The search that these guided is gone.
STARTS = [(1 - both, alpha, both - alpha) for alpha, both in product((0.02, 0.05, 0.1, 0.2), (0.5, 0.9, 0.98, 0.995))]
STATIONARY = {"type": "ineq", "fun": lambda at: 1 - at[1] - at[2]}


def estimate(returns: Floats, student: bool) -> tuple[float, list[float]] | None:
    if not (best := _maximise_likelihood(pd.Series(returns), "t" if student else "normal")):
        return None
    bic, fit = best
    return bic, [fit.omega, fit.alpha, fit.beta, *([fit.degrees_of_freedom] if fit.degrees_of_freedom else [])]
