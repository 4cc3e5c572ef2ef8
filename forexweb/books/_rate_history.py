"""Each currency's rates in force, packed into one row whenever they change, since nearly everything reads them all."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from django.db.models import FloatField, QuerySet, TextField
from django.db.models.functions import Cast

from forexweb.books._records import records
from forexweb.books.models import DailyRate, Import, RateHistory

_DAY = np.dtype([("date", "<M8[D]"), ("rate", "<f8"), ("legacy", "?")])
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
        pack(reached.filter(date__range=(first, last)), histories, outside)


def pack(rates: QuerySet, histories: QuerySet, other_days: dict[str, np.ndarray]) -> None:
    """Replace these histories. Of a day's rates, a daily one comes before a noon one, and then the latest."""
    fields = "pk", "currency", Cast("date", TextField()), Cast("rate", FloatField()), "legacy"
    rows = records(rates.filter(source__withdrawn_at=None).values_list(*fields), _ROW)
    rows = rows[np.lexsort([-rows["pk"], rows["legacy"]])]
    days = dict(other_days)
    for currency, places in pd.Series(rows["pk"]).groupby(rows["currency"]).indices.items():
        days[currency] = np.concatenate(
            [days.get(currency, np.empty(0, _DAY)), rows[["date", "rate", "legacy"]][places]], dtype=_DAY
        )
    histories.delete()
    histories.bulk_create(
        histories.model(currency=currency, last=chosen["date"][-1].item(), days=chosen.tobytes())
        for currency, candidates in days.items()
        if len(chosen := candidates[np.unique(candidates["date"], return_index=True)[1]])
    )


def table(currencies: Collection[str]) -> pd.DataFrame:
    """Days × those of the currencies that have rates."""
    histories = _unpacked(RateHistory.objects.filter(currency__in=currencies))
    days = np.unique(np.concatenate([np.empty(0, "M8[D]"), *(each["date"] for each in histories.values())]).view("i8"))
    rates = np.full((len(days), len(histories)), np.nan)
    for column, history in enumerate(histories.values()):
        rates[days.searchsorted(history["date"].view("i8")), column] = history["rate"]
    index = pd.DatetimeIndex(days.view("M8[D]").astype("M8[s]"), name="date")
    return pd.DataFrame(rates, index, pd.Index(list(histories), name="currency"))


def _unpacked(histories: QuerySet[RateHistory]) -> dict[str, np.ndarray]:
    packed = dict(histories.values_list("currency", "days"))
    return {currency: np.frombuffer(packed[currency], _DAY) for currency in sorted(packed)}
