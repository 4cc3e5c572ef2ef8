import numpy as np
import pytest
from arch import arch_model
from riskcore.rates.likelihood import estimate

from forexweb.demo.rates import ecb_rates
from riskcore.rates.garch import log_returns


@pytest.mark.parametrize("kind", ["t", "normal"])
@pytest.mark.parametrize(("currency", "years"), [("USD", "1999:2020"), ("JPY", "2008:2010"), ("TRY", "2012:2022")])
def test_it_finds_the_maximum_that_arch_does(currency, years, kind):
    returns = log_returns(ecb_rates([currency])[currency][slice(*years.split(":"))]).to_numpy()
    returns = returns / returns.std()
    model = arch_model(returns, mean="zero", dist=kind, rescale=False)
    theirs = model.fit(disp="off", backcast=1.0)
    bic, coefficients = estimate(returns, kind == "t")
    # Where the likelihood is flat, as in many degrees of freedom, rounding decides the coefficients but not its height.
    variances = model.volatility.compute_variance(
        np.array(coefficients[:3]), returns, np.empty_like(returns), 1.0, model.volatility.variance_bounds(returns)
    )
    reached = model.distribution.loglikelihood(coefficients[3:], returns, variances)
    assert reached == pytest.approx(theirs.loglikelihood, abs=0.005)
    assert bic == pytest.approx(len(coefficients) * np.log(len(returns)) - 2 * reached, abs=1e-4)
