"""What a reader is told, and what it hands back."""

from dataclasses import dataclass

import pandas as pd
from babel.numbers import is_currency

from riskcore.messages import Message, Refusal

DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = (".", ",")

REASONS = {
    "not_invoice": Message("Not a vendor invoice (KR)"),
    "home_currency": Message("In the home currency"),
    "not_positive": Message("Zero or negative amount"),
    "no_rate": Message("No rate given"),
    "repeat": Message("Repeats an earlier row"),
    "total": Message("Total or subtotal"),
    "remark": Message("Title or remark"),
}


@dataclass(frozen=True)
class Options:
    """What a file cannot say of itself. Leave `date_order` and `decimal` unset until an `Ambiguity` asks."""

    home_currency: str = "CAD"
    first_month: int = 4
    date_order: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        allowed = {
            "home_currency": is_currency(self.home_currency),
            "first_month": self.first_month in range(1, 13),
            "date_order": self.date_order in (None, *DATE_ORDERS),
            "decimal": self.decimal in (None, *DECIMAL_MARKS),
        }
        for option, fits in allowed.items():
            if not fits:
                raise Refusal(
                    "The option %(option)s cannot be “%(value)s”.", option=option, value=getattr(self, option)
                )


@dataclass(frozen=True, eq=False)
class Extract:
    """A file as it was understood. Each kind's module lists the columns of `rows`."""

    kind: str
    rows: pd.DataFrame
    left_out: pd.DataFrame  # row, and reason: a key of REASONS
    notes: tuple[Message, ...] = ()
    months: tuple[str, ...] = ()  # that a ledger covers, whether or not they hold spend


class Ambiguity(Refusal):
    """A file that reads in more than one way until the `Options` field `option` is set to one of `choices`."""

    def __init__(self, question: Message, option: str, choices: tuple[str, ...]) -> None:
        super().__init__([question])
        self.option = option
        self.choices = choices

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.reasons[0], self.option, self.choices)
