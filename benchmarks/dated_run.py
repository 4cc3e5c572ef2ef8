"""25 currencies, 5,000 dated payments and 1,000 hedges over 24 months, once fitted; each case in its own process."""

import resource
import subprocess
import sys
import time
from datetime import date

import django
import numpy as np
import pandas as pd

from benchmarks.timing import show
from forexweb.demo.rates import ecb_rates
from riskcore.risk._reduce.measures import measure
from riskcore.risk._reduce.sums import total
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk.inputs import Books, Settings

AS_OF = date(2023, 12, 31)


def main() -> None:
    for work, funds, paths in [("total", 5, 10_000), ("total", 5, 40_000), ("page", 1, 10_000), ("page", 5, 10_000)]:
        what = "valuing everything, and its VaR" if work == "total" else "every figure of the run's pages"
        words = [sys.executable, "-m", "benchmarks.dated_run", work, str(funds), str(paths)]
        show(f"{what}: {funds} fund(s), {paths:,} paths", subprocess.check_output(words, text=True).strip())


def generated_books(funds: int) -> Books:
    rates = ecb_rates().loc["2014" : str(AS_OF)].dropna(axis=1).iloc[:, :25]
    generator, spots, codes = np.random.default_rng(1), rates.iloc[-1], [f"F{number}" for number in range(funds)]

    def rows(count: int) -> pd.DataFrame:
        currency = generator.choice(rates.columns, count)
        days = (np.datetime64(AS_OF) + generator.integers(1, 731, count)).astype(str)
        amounts = generator.uniform(1e5, 1e6, count) / spots[currency].to_numpy()
        return pd.DataFrame(
            {"date": days, "fund": generator.choice(codes, count), "currency": currency, "amount": amounts}
        )

    hedges = rows(1000).assign(kind=generator.choice(["forward", "call"], 1000), premium=0.0)
    nothing = pd.DataFrame(index=pd.PeriodIndex([], freq="M"))
    budget = pd.DataFrame(dict(spots), pd.period_range("2024-01", periods=24, freq="M"))
    commitments = {
        "payments": rows(5000).assign(project=""),
        "hedges": hedges.assign(rate=hedges["currency"].map(spots)),
    }
    return Books(rates, nothing, nothing, budget, dict.fromkeys(codes, "FUNDS"), **commitments)


if __name__ == "__main__":
    django.setup()
    from forexweb.runs.performing import compute

    settings = Settings(AS_OF, 24, int(sys.argv[3]), settlement="dated")
    models = fit_models(generated_books(int(sys.argv[2])), settings)
    models.rates.simulate(1, 100)  # loads the compiled kernel
    start = time.perf_counter()
    compute(models, settings) if sys.argv[1] == "page" else measure(np.sort(total(simulate(models, settings))))
    print(f"{time.perf_counter() - start:.1f} s, {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB")
