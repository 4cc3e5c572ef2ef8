"""Forwards and options: their prices, their payoffs, and the best mix of them."""
