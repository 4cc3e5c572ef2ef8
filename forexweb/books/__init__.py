"""Funds, transactions and rates, and the imports that bring them."""
