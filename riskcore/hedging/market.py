"""A stored curve at the ends of a run's months."""

from riskcore.arrays import Days, Floats, days_of
from riskcore.rates.curves import Curve
from riskcore.risk.inputs import Settings


def stored_interest(curve: Curve, settings: Settings) -> Floats:
    """The home currency's yearly interest to each month's end."""
    years = curve.years(month_ends(settings)).clip(1 / 365)
    return curve.discount(years) ** (-1 / years) - 1


def month_ends(settings: Settings) -> Days:
    return days_of(settings.horizon.end_time)
