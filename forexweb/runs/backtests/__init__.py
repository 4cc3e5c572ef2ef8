"""Forecasting the past, to see how often the VaR was exceeded."""
