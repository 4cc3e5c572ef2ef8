"""Reports whose Value-at-Risk was too small, because a jump or an old peg had collapsed their model of a rate.

Until the third version of the method, one extreme day shrank all the others for good.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _
from scipy.special import ndtri

from forexweb.runs.models import Method
from forexweb.runs.outcome import Outcome
from forexweb.runs.stored import RateForecast
from riskcore import Refusal
from riskcore._versions import METHOD
from riskcore.rates.garch import DAYS_A_YEAR, log_returns
from riskcore.risk._reduce.totals import add_up
from riskcore.risk._resolve.models import fit_models
from riskcore.risk._resolve.simulation import simulate
from riskcore.risk.inputs import ALL

NARROW = 2 / 3  # a simulated range, beside both today's and the one that the last year's moves give
MATERIAL = 0.1  # what a currency's VaR lacked, as a share of the whole


@dataclass(frozen=True)
class Figure:
    published: float
    today: float  # by today's method, from the same frozen inputs


@dataclass(frozen=True)
class Understatement:
    var: Figure
    currencies: dict[str, Figure]  # each on its own
    sentence: str


def understatement(outcome: Outcome) -> Understatement | None:
    """Today's method is wider for a peg on purpose, so a range must also have been narrow beside the actual moves."""
    if outcome.fits["method"] > 2 or outcome.settings.method == Method.CLASSIC:
        return None
    rates = outcome.results["rates"]
    ranges = {code: _range(each["fan"][-1]) for code, each in rates.items() if outcome.has(currency=code)}
    narrow = [code for code in ranges if ranges[code] < NARROW * _actual_range(outcome, code, rates[code])]
    if not narrow:
        return None
    try:
        totals = add_up(simulate(fit_models(outcome.books, outcome.settings, version=METHOD), outcome.settings))
    except Refusal:  # today's method gives no figure to set beside it
        return None
    figures = {
        row["currency"]: Figure(outcome.row(currency=row["currency"])["var"], row["var"])
        for row in totals.rows
        if row["fund"] == row["period"] == ALL and row["currency"] in (ALL, *narrow)
    }
    whole = figures.pop(ALL)
    currencies = {
        code: figure
        for code, figure in figures.items()
        if ranges[code] < NARROW * _range(totals.rate_fans[code][-1])
        and figure.published - figure.today > MATERIAL * abs(whole.today)
    }
    return Understatement(whole, currencies, _sentence(outcome, whole, currencies)) if currencies else None


def _range(fan: dict[str, float]) -> float:
    return math.log(fan["p95"] / fan["p5"])


def _actual_range(outcome: Outcome, currency: str, forecast: RateForecast) -> float:
    """That of a normal distribution at the horizon's end, with the last year's volatility."""
    returns = log_returns(outcome.books.rates[currency].loc[: forecast["spot_date"]].dropna()).tail(DAYS_A_YEAR)
    years = (pd.Timestamp(outcome.settings.last_day) - pd.Timestamp(forecast["spot_date"])).days / 365
    return float(2 * ndtri(0.95) * np.sqrt((returns**2).mean() * DAYS_A_YEAR * years))


def _sentence(outcome: Outcome, whole: Figure, currencies: dict[str, Figure]) -> str:
    def written(figure: Figure) -> dict[str, str]:
        return {name: outcome.digits.brief(value) for name, value in vars(figure).items()}

    sentence = _(
        "This report’s Value-at-Risk is too small. The version that made it simulated too narrow a range for "
        "%(currencies)s, as it did after a jump or a peg in a rate’s history. It gave %(published)s, and today’s "
        "method gives %(today)s from the same inputs. Run it again, and publish a correction."
    ) % (written(whole) | {"currencies": ", ".join(currencies)})
    alone = _("For %(currency)s on its own, it gave %(published)s against %(today)s.")
    parts = [alone % (written(each) | {"currency": code}) for code, each in currencies.items() if each != whole]
    return " ".join([sentence, *parts])
