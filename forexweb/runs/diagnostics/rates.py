"""The page of one currency's volatility model."""

from typing import Any

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from forexweb.display import formats
from forexweb.display.charts import Chart, Mark
from forexweb.display.tables import Table, number, percent, row
from forexweb.runs.diagnostics import _monthly_rates
from forexweb.runs.diagnostics.plots import p_value, quantile_plot
from forexweb.runs.outcome import Outcome
from riskcore.diagnostics import ljung_box, skewness_and_kurtosis
from riskcore.rates import fit_rates
from riskcore.rates._level import LevelGarch
from riskcore.rates._monthly import MonthlyFit
from riskcore.rates.garch import DAYS_A_YEAR, Garch

LAGS = 20
_MOST_COMPARED = 8


def describe(outcome: Outcome, currency: str) -> dict[str, Any]:
    largest = [each["name"] for each in outcome.results["sources"]["currency"] if each["name"] != currency]
    stored, settings, rates = outcome.fits["rates"], outcome.settings, outcome.rates_used
    daily = [code for code in largest if code in stored and stored[code]["kind"] != MonthlyFit.kind]
    compared = [code for code in stored if code in (currency, *daily[: _MOST_COMPARED - 1])]
    model = fit_rates(
        rates[compared],
        settings.method,
        as_of=settings.as_of,
        known=stored,
        rates_to=settings.rates_to,
        version=outcome.fits["method"],
        anchors=rates,
    )
    fit = model.fits[compared.index(currency)]
    if isinstance(fit, MonthlyFit):
        return _monthly_rates.describe(currency, fit, outcome.home_currency, currency in outcome.from_ledger)
    fits = {code: each for code, each in zip(compared, model.fits, strict=True) if isinstance(each, Garch)}
    if isinstance(fit, LevelGarch):
        answer = _("The volatility of %(currency)s is now %(now)s a year, and returns toward a level of %(usual)s.")
        usual = _level(fit)
    else:
        answer = _("The volatility of %(currency)s is now %(now)s a year, against %(usual)s over its whole history.")
        usual = (DAYS_A_YEAR * fit.variances[0]) ** 0.5
    answer %= {
        "currency": currency,
        "now": formats.percent((DAYS_A_YEAR * fit.variances[-1]) ** 0.5, 1),
        "usual": formats.percent(usual, 1),
    }
    return {
        "answer": answer,
        "main_chart": _volatility(fit),
        "tables": [_coefficients(fit), _checks(fit), _correlations(fits, len(fits) <= len(daily))],
        "charts": [
            quantile_plot(_("Q-Q plot before filtering"), fit.returns.to_numpy()),
            quantile_plot(_("Q-Q plot after filtering"), fit.residuals.to_numpy()),
        ],
    }


def _level(fit: LevelGarch) -> float:
    return float(DAYS_A_YEAR * fit.omega / (1 - fit.persistence)) ** 0.5


def _volatility(fit: Garch) -> Chart:
    yearly = pd.Series(np.sqrt(DAYS_A_YEAR * fit.variances[1:]), fit.returns.index)
    weekly, monthly = (yearly.groupby(yearly.index.to_period(each)).tail(1) for each in "WM")
    title = _("Volatility through time")
    return Chart(
        title,
        [Mark("line", "", list(weekly.index.astype(str)), (100 * weekly).round(2).tolist())],
        Table(
            title,
            [_("Month"), _("Volatility")],
            [row(formats.month(x), percent(y, 1)) for x, y in monthly[::-1].items()],
        ),
        y_title=_("Per cent a year"),
        x_kind="date",
    )


def _coefficients(fit: Garch) -> Table:
    caption = {
        "t": _("GARCH(1,1) with Student t errors"),
        "normal": _("GARCH(1,1) with normal errors"),
        "ewma": _("Exponentially weighted variance"),
        "level": _("GARCH(1,1) around a moving level"),
    }[fit.kind]
    half_life = np.log(0.5) / np.log(fit.persistence) if 0 < fit.persistence < 0.9999 else None
    rows = [
        row(_("ω, the base variance (returns in %)"), number(fit.omega * 1e4, 6)),
        row(_("α, the weight of yesterday’s move"), number(fit.alpha, 4)),
        row(_("β, the weight of yesterday’s variance"), number(fit.beta, 4)),
        row(_("α + β, the persistence"), number(fit.persistence, 4)),
        row(_("Trading days for a shock to fade by half"), number(half_life)),
    ]
    note = "σ²(t) = ω + α r²(t−1) + β σ²(t−1)"
    if isinstance(fit, LevelGarch):
        rows += [
            row(_("Level of volatility, a year"), percent(_level(fit), 1)),
            row(_("Variance added for long runs in one direction"), percent(fit.runs)),
            row(_("Spread of each path’s own drift, a year"), percent(fit.drift, 1)),
        ]
        note += ". " + _(
            "α and β are fixed, and ω follows the level of the last one and five years. A move counts up to eight "
            "deviations, so that one jump cannot distort the rest."
        )
    else:
        rows.append(row(_("Degrees of freedom"), number(fit.degrees_of_freedom, 2)))
    rows.append(row(_("Daily returns"), number(len(fit.returns))))
    return Table(caption, [_("Coefficient"), _("Value")], rows, note)


def _checks(fit: Garch) -> Table:
    both = [fit.returns.to_numpy(), fit.residuals.to_numpy()]
    skewness, kurtosis = zip(*map(skewness_and_kurtosis, both), strict=True)
    rows = [
        row(_("Skewness (normal: 0)"), *(number(each, 2) for each in skewness)),
        row(_("Kurtosis (normal: 3)"), *(number(each, 2) for each in kurtosis)),
        row(_("Ljung-Box p-value, returns"), *(p_value(ljung_box(each, LAGS)[1]) for each in both)),
        row(_("Ljung-Box p-value, squares"), *(p_value(ljung_box(each**2, LAGS)[1]) for each in both)),
    ]
    note = _(
        "Filtering divides each day’s move by that day’s volatility. A p-value under 0.05 means that a pattern "
        "remains within 20 days; for squares, that calm and rough spells remain."
    )
    return Table(_("Before and after filtering"), [_("Check"), _("Before"), _("After")], rows, note)


def _correlations(fits: dict[str, Garch], partial: bool) -> Table:
    found = pd.DataFrame({currency: fit.residuals for currency, fit in fits.items()}).corr()
    rows = [row(name, *(number(each if pd.notna(each) else None, 2) for each in own)) for name, own in found.items()]
    note = _("Of filtered daily moves. At 1 two currencies always move together; at 0 they are unrelated.")
    if partial:
        note += " " + _("This currency is shown with those that contribute most to the Value-at-Risk.")
    return Table(_("Correlation between currencies"), [_("Currency"), *fits], rows, note)
