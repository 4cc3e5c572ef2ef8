"""Limits that no longer apply. A program that keeps within them is well within today's."""

MOST_SERIES = 500
MOST_KEPT_VALUES = 70_000_000
