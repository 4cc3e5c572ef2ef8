"""Sums over what the valuation yields, and the measures of those sums."""
