"""Checking forecasts against what then happened."""
