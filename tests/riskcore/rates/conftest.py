import pandas as pd
import pytest

from forexweb.demo.rates import ecb_rates
from riskcore import fit_rates


@pytest.fixture(scope="session")
def ecb():
    return ecb_rates(["USD", "GBP", "EUR"]).loc["2008":"2021-03-31"]


@pytest.fixture(scope="session")
def model(ecb):
    return fit_rates(ecb)


@pytest.fixture(scope="session")
def fed(reference):
    return pd.read_csv(reference / "rates/fed-noon-1990-2017.csv", index_col="date", parse_dates=True)
