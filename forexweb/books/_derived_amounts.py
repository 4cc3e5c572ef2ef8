"""A ledger that gave only one amount has the other worked out from the rates, so that amount follows the rates."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
from django.db import connection
from django.db.models import Max, Min, OuterRef, QuerySet, Subquery, Sum

from forexweb.books import frames, reversals
from forexweb.books.models import Credit, DailyRate, Import, Slice, Transaction
from forexweb.extracts.kinds.ledger.foreign_amounts import _rates_used
from forexweb.extracts.values.numbers import LARGEST_AMOUNT
from riskcore import Refusal

_REACH = timedelta(100)  # a rate decides nothing further from its own date, even a monthly one


def follow(rates: Import) -> None:
    """Work the amounts out again, once these rates are stored or withdrawn. The caller holds the books' lock."""
    ledgers, brought = Import.objects.in_force().exclude(derived=""), DailyRate.objects.filter(source=rates)
    if not ledgers or not brought.exists():
        return
    span = brought.aggregate(first=Min("date"), last=Max("date"))
    days: tuple[date, date] = span["first"] - _REACH, span["last"] + _REACH
    withdrawn, changed = rates.own_row.filter(withdrawn_at__isnull=False).exists(), 0
    for ledger in ledgers:
        slices = Slice.objects.filter(source=ledger, currency__in=brought.values("currency"))
        amount = f"{ledger.derived}_cents"
        # A credit without a foreign amount is matched by its home amount, and needs none.
        for model in (Transaction, Credit) if ledger.derived == "home" else (Transaction,):
            changed += _derive(model.objects.filter(slice__in=slices, posted__range=days), ledger, withdrawn)
        total = Transaction.objects.filter(slice=OuterRef("pk")).values("slice").annotate(cents=Sum(amount))
        slices.filter(invoices__gt=0).update(**{amount: Subquery(total.values("cents"))})
    if changed:
        reversals.match()


def _derive(lines: QuerySet, ledger: Import, withdrawn: bool) -> int:
    """Returns how many lines changed. A withdrawal that would leave a line without any rate is refused."""
    rows = frames.frame(lines, "pk", "slice__currency", "posted", "foreign_cents", "home_cents")
    if rows.empty:
        return 0
    rate = _rates_used(rows["slice__currency"], pd.to_datetime(rows["posted"]), frames.daily_rates)
    # As the reader works them out, to the last bit, so that the same rates always give the same cents.
    amounts = (
        rows["home_cents"] / 100 / rate if ledger.derived == "foreign" else rows["foreign_cents"] / 100 / (1 / rate)
    )
    priced = amounts < LARGEST_AMOUNT
    if withdrawn and not priced.all():
        raise Refusal(
            "The amounts of import %(number)s were worked out from these rates, and no other %(currency)s rate serves "
            "for %(date)s. Import the right rates first, or withdraw that ledger.",
            number=ledger.pk,
            currency=rows["slice__currency"][~priced].iloc[0],
            date=rows["posted"][~priced].iloc[0],
        )
    column, cents = f"{ledger.derived}_cents", (amounts[priced].round(2).clip(lower=0.01) * 100).round().astype("int64")
    cents = cents[cents != rows[column][priced]]
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {lines.model._meta.db_table} SET {column} = %s WHERE id = %s",
            np.column_stack([cents, rows["pk"][cents.index]]).tolist(),
        )
    return len(cents)
