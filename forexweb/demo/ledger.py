"""A generated ledger and budget rates, in the layout of real extracts."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from riskcore.arrays import Floats


class Habit(NamedTuple):
    """How a fund spends."""

    monthly: float  # in foreign units, all currencies together
    noise: float
    march: float = 1.0  # a multiple of an ordinary month
    shift: float = 1.0  # the level of the last third of the history
    one_offs: float = 0.0  # the chance of a one-off payment in a month
    active: float = 1.0  # the chance of any payment in a month
    age: int | None = None  # months since its first invoice, for a young fund


HABITS = {
    "L101": Habit(22e6, 0.25, march=2.6),
    "L501": Habit(2.5e6, 0.45, march=2.0),
    "L518": Habit(0.9e6, 0.7, active=0.6),
    "C503": Habit(48e6, 0.4, march=2.2, shift=1.5, one_offs=0.04),
    "C113": Habit(36e6, 0.3, march=1.8, one_offs=0.02),
    "V510": Habit(1.2e6, 0.6, age=20),
    "V511": Habit(6e6, 0.8, active=0.25, age=50),
    "C001": Habit(7e6, 0.5, one_offs=0.05),
    "C107": Habit(0.8e6, 0.2),
    "C160": Habit(3e6, 0.35, march=1.6, shift=0.6),
}
SHARES = {"USD": 0.72, "GBP": 0.08, "EUR": 0.2}
INVOICES_A_MONTH = 3


def generated_ledger(rates: pd.DataFrame, months: pd.PeriodIndex, seed: int = 2009) -> pd.DataFrame:
    generator = np.random.default_rng(seed)
    tempo = generator.normal(0, 0.1, len(months))  # busy months are busy for every fund
    series = [
        _invoices(rates[currency], months, share * _spend(habit, months, tempo, generator), generator).assign(
            FUND=fund, CK=currency
        )
        for fund, habit in HABITS.items()
        for currency, share in SHARES.items()
    ]
    return pd.concat(series).sort_values("PDATE", kind="stable")


def generated_budget_rates(rates: pd.DataFrame, months: pd.PeriodIndex) -> pd.DataFrame:
    """Each quarter is budgeted at the average rate of the month before it, or the last that is known."""
    averages = rates.groupby(rates.index.to_period("M")).mean()
    basis = months.asfreq("Q").asfreq("M", "start") - 1
    return averages.reindex(basis, method="ffill").set_axis(months).round(4).rename_axis("month")


def _spend(habit: Habit, months: pd.PeriodIndex, tempo: Floats, generator: np.random.Generator) -> Floats:
    count = len(months)
    spend = habit.monthly * np.exp(tempo + generator.normal(0, habit.noise, count))
    spend[months.month == 3] *= habit.march
    spend[2 * count // 3 :] *= habit.shift
    spend += habit.monthly * generator.uniform(2, 5, count) * (generator.random(count) < habit.one_offs)
    spend *= generator.random(count) < habit.active
    spend[: -(habit.age or count)] = 0
    return spend


def _invoices(rate: pd.Series, months: pd.PeriodIndex, spend: Floats, generator: np.random.Generator) -> pd.DataFrame:
    amounts = (spend[:, None] * generator.dirichlet([2] * INVOICES_A_MONTH, len(months))).ravel().round(2)
    month, amounts = months.repeat(INVOICES_A_MONTH)[amounts > 0], amounts[amounts > 0]
    posted = month.start_time + pd.to_timedelta(generator.integers(0, 28, len(month)), "D")
    centres = generator.integers(1, 13, len(month))
    return pd.DataFrame(
        {
            "BFY": month.year + (month.month >= 4),
            "FP": (month.month - 4) % 12 + 1,
            "DT": "KR",
            "PDATE": posted,
            "AMOUNT": (amounts * rate.reindex(posted, method="ffill").to_numpy()).round(2),
            "FRNAMT": amounts,
            "FCTR": [f"{10 + centre // 4:04}" for centre in centres],
            "CCTR": [f"{centre:04}A" for centre in centres],
        }
    )
