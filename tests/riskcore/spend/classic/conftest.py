import numpy as np
import pytest
from scipy.signal import lfilter

from riskcore import fit_spend


@pytest.fixture
def classic(monthly):
    """Builds the classic model of one series that ends in December 2020."""

    def build(spend, terms=None):
        return fit_spend(monthly(a=spend), "classic", structures=None if terms is None else {"a": terms})

    return build


@pytest.fixture
def eventful():
    """Ten years of autocorrelated spend, with a level shift in January 2016 and a pulse in July 2013."""
    polynomial = np.convolve([1, -0.5], [1, *[0] * 11, -0.5])
    spend = 50 + lfilter([1], polynomial, np.random.default_rng(3).standard_normal(240))[120:]
    spend[60:] += 10
    spend[30] += 12
    return spend
