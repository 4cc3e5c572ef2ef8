import numpy as np
import pandas as pd
import pytest

from forexweb.demo.rates import ecb_rates
from riskcore.risk.inputs import Books


@pytest.fixture(scope="session")
def books():
    """Real rates, and generated spend: A pays a steady million US dollars; B and C vary."""
    months = pd.period_range("2017-01", "2021-06", freq="M")
    noise = np.random.default_rng(1).lognormal(0, 0.3, (3, len(months)))
    series = {
        ("A", "USD"): 1e6,
        ("B", "EUR"): 2e6 * noise[0],
        ("B", "USD"): 1e6 * noise[1],
        ("C", "EUR"): 5e5 * noise[2],
    }
    foreign = pd.DataFrame(series, months)
    return Books(
        rates=ecb_rates(["EUR", "USD"]).loc["2015":"2021"],
        foreign=foreign,
        home=foreign * 1.4,
        budget=pd.DataFrame({"USD": 1.27, "EUR": 1.55}, pd.period_range("2017-01", "2022-12", freq="M")),
        categories={"A": "OPERATING", "B": "OPERATING", "C": "CAPITAL"},
    )
