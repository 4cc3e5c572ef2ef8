"""What if, and what hedging would buy: studies on a finished run's own paths."""
