"""Forecasts of monthly spend, as simulated paths."""

from riskcore.spend.classic import ClassicFit, Term, check_terms
from riskcore.spend.model import SeriesFit, SpendModel, fit_spend
from riskcore.spend.pool import PoolFit

__all__ = ["ClassicFit", "PoolFit", "SeriesFit", "SpendModel", "Term", "check_terms", "fit_spend"]
