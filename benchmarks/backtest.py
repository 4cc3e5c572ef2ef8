"""Fitting spend, and a backtest of the sample department in one process."""

import time

from benchmarks.sample import sample_as_of
from benchmarks.timing import seconds, show
from forexweb.books.frames import monthly_spend
from forexweb.runs.backtests.running import backtest_here
from riskcore import fit_spend
from riskcore.risk.inputs import Settings


def main() -> None:
    settings = Settings(sample_as_of())
    history = monthly_spend()[0]
    for method in ("calibrated", "classic"):
        fitting = seconds(lambda method=method: fit_spend(history, method), 3)
        show(f"{method}: fitting 30 series of 120 months", f"{fitting:.2f} s")
        start = time.perf_counter()
        backtest_here(settings, 36, [method])
        show(f"{method}: 36 origins", f"{time.perf_counter() - start:.0f} s")
