"""Exchange rates: a volatility model for each currency, and paths on which they move together."""

from riskcore.rates.model import RateModel, Settlement, fit_rates, rate_problems

__all__ = ["RateModel", "Settlement", "fit_rates", "rate_problems"]
