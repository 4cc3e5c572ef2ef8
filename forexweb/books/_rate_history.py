"""Each currency's rates in force, packed into one row whenever they change, since nearly everything reads them all."""

from collections.abc import Collection
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import Case, FloatField, Max, QuerySet, TextField, When
from django.db.models.functions import Cast

from forexweb.books._records import records
from forexweb.books.models import DailyRate, Import, RateHistory
from riskcore.arrays import days_of
from riskcore.rates._frequency import A_MONTH, STALEST_MONTHLY_DAYS

DAILY, NOON, MONTHLY = range(3)  # the ranks of a day's rates
_RANK = Case(When(monthly=True, then=MONTHLY), When(legacy=True, then=NOON), default=DAILY)
_DAY = np.dtype([("date", "<M8[D]"), ("rate", "<f8"), ("rank", "u1")])
_ROW = np.dtype([("pk", "i8"), ("currency", "U10"), *_DAY.descr])


def settle_after(source: Import) -> None:
    """Pack the days that this import holds again, once it is stored or withdrawn. The caller holds the books' lock."""
    own = DailyRate.objects.filter(source=source)
    if days := own.order_by().values_list("date", flat=True).distinct():
        reached = DailyRate.objects.filter(currency__in=own.values("currency").distinct())
        first, last = min(days), max(days)
        histories = RateHistory.objects.filter(currency__in=own.values("currency"))
        outside = {
            currency: held[(held["date"] < np.datetime64(first)) | (held["date"] > np.datetime64(last))]
            for currency, held in _unpacked(histories).items()
        }
        pack(reached.filter(date__range=(first, last)), histories, outside, _RANK)


def pack(rates: QuerySet, histories: QuerySet, other_days: dict[str, np.ndarray], rank: Any = "legacy") -> None:
    """Replace these histories. Of a day's rates, the lowest rank is kept, and then the latest.

    The default rank serves the migration that packed the rates before any was monthly.
    """
    fields = "pk", "currency", Cast("date", TextField()), Cast("rate", FloatField()), rank
    rows = records(rates.filter(source__withdrawn_at=None).values_list(*fields), _ROW)
    rows = rows[np.argsort(-rows["pk"])]
    days = dict(other_days)
    for currency, places in pd.Series(rows["pk"]).groupby(rows["currency"]).indices.items():
        days[currency] = np.concatenate(
            [days.get(currency, np.empty(0, _DAY)), rows[["date", "rate", "rank"]][places]], dtype=_DAY
        )
    histories.delete()
    histories.bulk_create(
        histories.model(currency=currency, last=_last_daily(chosen), days=chosen.tobytes())
        for currency, candidates in days.items()
        if len(chosen := _one_a_day(candidates))
    )


def table(currencies: Collection[str]) -> pd.DataFrame:
    """Days × those of the currencies that have rates."""
    return _table(_unpacked(RateHistory.objects.filter(currency__in=currencies)))


def foreseen(rows: pd.DataFrame) -> pd.DataFrame:
    """The table of a rate file's currencies, as it would be with that file in the books."""
    histories = _unpacked(RateHistory.objects.filter(currency__in=list(rows["currency"].unique())))
    brought = np.empty(len(rows), _DAY)
    brought["date"], brought["rate"], brought["rank"] = days_of(rows["date"]), rows["rate"].astype(float), ranks(rows)
    for currency, places in rows.groupby("currency").indices.items():
        histories[currency] = _one_a_day(np.concatenate([brought[places], histories.get(currency, brought[:0])]))
    return _table(dict(sorted(histories.items())))


def ranks(rows: pd.DataFrame) -> np.ndarray:
    return np.where(rows.get("monthly", False), MONTHLY, rows["legacy"])


def monthly_ends() -> dict[str, date]:
    """The date of the latest rate of each currency whose monthly rates go on after its daily ones, if it has any."""
    ends = DailyRate.objects.in_force().filter(monthly=True).values_list("currency").annotate(Max("date"))
    daily = dict(RateHistory.objects.exclude(last=None).values_list("currency", "last"))
    return {code: end for code, end in ends if (end - daily.get(code, date.min)).days > STALEST_MONTHLY_DAYS}


def _one_a_day(candidates: np.ndarray) -> np.ndarray:
    """The candidates come latest first."""
    candidates = candidates[np.argsort(candidates["rank"], kind="stable")]
    return candidates[np.unique(candidates["date"], return_index=True)[1]]


def _last_daily(history: np.ndarray) -> date | None:
    daily = history["date"][history["rank"] < MONTHLY]
    return daily[-1].item() if len(daily) else None


def _serving(history: np.ndarray) -> np.ndarray:
    """The daily rates, with monthly ones before them, and wherever they stop for longer than a monthly rate holds.

    A monthly rate was fixed on another day than its date, so one that is close to a daily rate would be a false move.
    """
    monthly, days = history["rank"] == MONTHLY, history["date"].astype(float)
    if monthly.all() or not monthly.any():
        return history
    bounds = np.concatenate([[-np.inf], days[~monthly], [np.inf]])
    at = bounds.searchsorted(days)
    before, after = bounds[at - 1], bounds[at]
    long = np.minimum(after, days[-1]) - before > STALEST_MONTHLY_DAYS
    return history[~monthly | (long & (np.minimum(days - before, after - days) >= A_MONTH[0]))]


def _table(packed: dict[str, np.ndarray]) -> pd.DataFrame:
    histories = {currency: _serving(history) for currency, history in packed.items()}
    days = np.unique(np.concatenate([np.empty(0, "M8[D]"), *(each["date"] for each in histories.values())]).view("i8"))
    rates = np.full((len(days), len(histories)), np.nan)
    for column, history in enumerate(histories.values()):
        rates[days.searchsorted(history["date"].view("i8")), column] = history["rate"]
    index = pd.DatetimeIndex(days.view("M8[D]").astype("M8[s]"), name="date")
    return pd.DataFrame(rates, index, pd.Index(list(histories), name="currency"))


def _unpacked(histories: QuerySet[RateHistory]) -> dict[str, np.ndarray]:
    packed = dict(histories.values_list("currency", "days"))
    return {currency: np.frombuffer(packed[currency], _DAY) for currency in sorted(packed)}
