"""Rate paths, beside the bootstrap forecast of the `arch` package."""

import numpy as np
from arch import arch_model

from benchmarks.timing import seconds, show
from forexweb.demo.rates import ecb_rates
from riskcore.rates import fit_rates

MONTHS, PATHS = 12, 10_000


def main() -> None:
    model = fit_rates(ecb_rates(["USD", "GBP", "EUR"]))
    days = model.trading_days(MONTHS)
    fits = [arch_model(100 * fit.returns, mean="zero", dist="t").fit(disp="off") for fit in model.fits]

    def peer() -> None:
        for fit in fits:
            fit.forecast(horizon=int(np.sum(days)), method="bootstrap", simulations=PATHS)

    theirs = seconds(peer)
    show("arch: 3 currencies × 10,000 paths × 12 months", f"{theirs * 1000:.0f} ms")
    for label, threads in (("riskcore", None), ("riskcore, one thread", 1)):
        ours = seconds(lambda threads=threads: model.simulate(MONTHS, PATHS, seed=1, threads=threads), 200)
        show(label, f"{ours * 1000:.2f} ms, {theirs / ours:.0f} times faster")
