import pandas as pd
import pytest


@pytest.fixture
def monthly():
    """Builds a history from named series, ending in December 2020."""

    def build(**series):
        history = pd.DataFrame(series, dtype=float)
        return history.set_axis(pd.period_range(end="2020-12", periods=len(history), freq="M"))

    return build
