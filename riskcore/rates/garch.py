"""The classic volatility of one currency: zero-mean GARCH(1,1), or exponential weights where that cannot be fitted."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Literal

import numpy as np
import pandas as pd

from riskcore.arrays import Floats

DAYS_A_YEAR = 252
LONGEST_GAP = pd.Timedelta(days=7)
FALLBACK_DECAY = 0.94  # RiskMetrics' daily decay
LEAST_VARIANCE = 1e-16  # keeps r / σ defined through a long stretch without movement
MOST_STILL_DAYS = 0.5


@dataclass(frozen=True)
class Garch:
    """`σ²' = ω + α r² + β σ²` over daily log returns. `variances` has one more day than `returns`: tomorrow."""

    kind: Literal["t", "normal", "ewma", "level"]
    omega: float
    alpha: float
    beta: float
    degrees_of_freedom: float | None
    returns: pd.Series
    variances: Floats

    @property
    def coefficients(self) -> dict[str, Any]:
        """What `filter_returns` needs to build it again."""
        return {name: getattr(self, name) for name in ("kind", "omega", "alpha", "beta", "degrees_of_freedom")}

    @property
    def persistence(self) -> float:
        return self.alpha + self.beta

    @property
    def residuals(self) -> pd.Series:
        return self.returns / np.sqrt(self.variances[:-1])


def log_returns(rates: pd.Series) -> pd.Series:
    """Daily log returns. Days without a rate are skipped, and a return across more than a week is dropped."""
    known = rates.dropna()
    daily = np.diff(known.index.to_numpy()) <= LONGEST_GAP.to_timedelta64()
    return pd.Series(np.diff(np.log(known.to_numpy(dtype=float)))[daily], known.index[1:][daily], name=rates.name)


def fit_garch(returns: pd.Series) -> Garch:
    """The maximum-likelihood fit with Student t or normal errors, whichever has the lower BIC."""
    # Where most days show no move, as under a peg, the likelihood has no maximum.
    if (returns == 0).mean() <= MOST_STILL_DAYS:
        fits = [fit for kind in ("t", "normal") if (fit := _maximise_likelihood(returns, kind))]
        if fits:
            return min(fits, key=lambda fit: fit[0])[1]
    return filter_returns(returns, "ewma", 0.0, 1 - FALLBACK_DECAY, FALLBACK_DECAY, None)


def _maximise_likelihood(returns: pd.Series, kind: Literal["t", "normal"]) -> tuple[float, Garch] | None:
    """The BIC and the fit, or None where there is no maximum."""
    from arch import arch_model  # slow to load, and only the classic method needs it

    if not (variance := float(returns.to_numpy().var())):
        return None
    model = arch_model(returns.to_numpy() / variance**0.5, mean="zero", dist=kind, rescale=False)
    fit = model.fit(disp="off", show_warning=False, backcast=1.0, tol=1e-9)
    if fit.convergence_flag or not np.isfinite([fit.bic, *fit.params]).all():
        return None
    omega, alpha, beta, *shape = fit.params.tolist()
    return fit.bic, filter_returns(returns, kind, omega * variance, alpha, beta, shape[0] if shape else None)


def filter_returns(
    returns: pd.Series,
    kind: Literal["t", "normal", "ewma"],
    omega: float,
    alpha: float,
    beta: float,
    degrees_of_freedom: float | None,
) -> Garch:
    """Run the recursion with known coefficients, from the sample variance."""
    values = returns.to_numpy()
    shocks = np.concatenate([[values.var()], omega + alpha * values**2])
    # Weights alone decay to nothing over a still stretch, and the next small move would look like a catastrophe.
    least = max(LEAST_VARIANCE, values.var() / 25 if kind == "ewma" else 0)
    variances = np.maximum(list(accumulate(shocks.tolist(), lambda last, shock: shock + beta * last)), least)
    return Garch(kind, omega, alpha, beta, degrees_of_freedom, returns, variances)
