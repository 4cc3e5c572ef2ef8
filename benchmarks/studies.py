"""Contributions of 25 currencies, and the studies of the sample department as its pages ask for them."""

from functools import partial

import pandas as pd

from benchmarks.sample import sample_as_of
from benchmarks.timing import seconds, show
from forexweb.demo.rates import ecb_rates
from forexweb.runs.outcome import outcome_of
from forexweb.runs.starting import run_here
from forexweb.studies import _hedging as hedging
from forexweb.studies import _what_if as what_if
from forexweb.studies._base_run import base_of
from forexweb.studies.forms import MEASURES, HedgingForm
from riskcore.risk._reduce.totals import add_up
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk.inputs import PAYMENT_COLUMNS, Books, Settings

CHANGES = [{"kind": "jump", "size": 1.1}, {"kind": "volatility", "size": 2}, {"kind": "spend", "size": 1.2}]


def main() -> None:
    settings, rates = Settings(sample_as_of(), months=12), ecb_rates().iloc[:, :25]
    payments = [(f"{month}-15", "F", code, 1e6, "") for code in rates for month in settings.horizon]
    nothing = pd.DataFrame(index=settings.horizon[:0], columns=pd.MultiIndex.from_tuples([], names=[0, 1]))
    budget = pd.DataFrame(rates.iloc[-1].to_dict(), settings.horizon)
    models = fit_models(
        Books(rates, nothing, nothing, budget, {"F": "C"}, payments=pd.DataFrame(payments, columns=PAYMENT_COLUMNS)),
        settings,
    )
    took = seconds(lambda: add_up(simulate(models, settings)).contributions)
    show("25 currencies × 12 months × 10,000 paths, with every contribution", f"{took:.2f} s")
    for months in (3, 12):
        _pages(months)


def _pages(months: int) -> None:
    outcome = outcome_of(run_here(Settings(sample_as_of(), months)))
    form = HedgingForm(outcome, {"interest": 3, "interest_USD": 2, "instruments": "forward+option"})
    form.full_clean()
    base, terms = base_of(outcome), form.cleaned_data
    show(
        f"{months} months: drawing the run again, the first time",
        f"{seconds(lambda: base_of.__wrapped__(outcome), 1):.2f} s",
    )
    show(f"{months} months: a scenario", f"{seconds(lambda: what_if.study(base, {'changes': CHANGES}), 3):.2f} s")
    show(f"{months} months: a hedge comparison", f"{seconds(lambda: hedging.compare(base, terms), 3):.2f} s")
    times = {name: seconds(partial(hedging.best, base, terms | {"measure": name}), 1) for name in MEASURES}
    show(
        f"{months} months: the optimiser with its frontier",
        ", ".join(f"{name} {took:.1f} s" for name, took in times.items()),
    )
