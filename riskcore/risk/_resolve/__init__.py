"""Books and settings become plain arrays: amounts, day weights, margins, contracts and rate paths."""
