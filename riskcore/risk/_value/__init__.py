"""The one place where amounts meet rates."""
