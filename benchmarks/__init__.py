"""Speed and accuracy figures for the manual. `python -m benchmarks` runs them."""
