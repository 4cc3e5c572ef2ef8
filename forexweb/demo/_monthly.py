"""A currency that the books know only by the month, with generated spending, budget rates and prices."""

import numpy as np
import pandas as pd

from forexweb.demo.ledger import Habit, _invoices, _spend, generated_budget_rates
from forexweb.demo.market import generated_prices
from forexweb.demo.rates import ecb_rates

CURRENCY, FUND = "PHP", "L101"
HABIT = Habit(400e6, 0.3, march=1.5, margin=0.008)


def monthly_currency_files(months: pd.PeriodIndex) -> list[tuple[str, str, str]]:
    """The kind, name and text of each. The rates are the ECB's, thinned to the first of each month."""
    daily, generator = ecb_rates([CURRENCY]).dropna(), np.random.default_rng(2015)
    monthly = daily.groupby(daily.index.to_period("M")).head(1).round(6)
    spend = _spend(HABIT, months, np.zeros(len(months)), generator)
    ledger = _invoices(HABIT, daily[CURRENCY], months, spend, generator).assign(FUND=FUND, CK=CURRENCY)
    budgeted = pd.period_range(months[0], months[-1] + 24)
    # Per hundred pesos, so that rounding leaves as many digits as the other currencies have.
    budget = (generated_budget_rates(100 * monthly.loc[: months[-1].end_time], budgeted) / 100).round(6)
    return [
        ("rates", "ecb-monthly-peso-rates.csv", monthly.to_csv()),
        ("ledger", "generated-peso-ledger.csv", ledger.to_csv(index=False)),
        ("budget", "generated-peso-budget-rates.csv", budget.to_csv()),
        (
            "market",
            "generated-peso-prices.csv",
            generated_prices(daily.loc[months[0].start_time :]).to_csv(index=False),
        ),
    ]
