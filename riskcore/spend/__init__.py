"""Forecasts of monthly spend, as simulated paths."""

from riskcore.spend.model import SeriesFit, SpendModel, fit_spend
from riskcore.spend.pool import PoolFit

__all__ = ["PoolFit", "SeriesFit", "SpendModel", "fit_spend"]
