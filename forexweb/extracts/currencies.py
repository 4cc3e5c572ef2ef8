"""Currency codes, and the pairs that name a series of rates."""

import re

from babel.numbers import list_currencies

from riskcore.messages import Message

NOT_A_CURRENCY = Message("Row %(row)s, column %(column)s: “%(value)s” is not a currency code such as USD.")
INVERSE = "1/"  # marks a series in foreign units per home unit

_CODES = frozenset(list_currencies())
_PAIR = re.compile(r"(?:FX)?([A-Z]{3}) ?[-/_]? ?([A-Z]{3})")


def currency_code(cell: str) -> str | None:
    return cell.upper() if cell.upper() in _CODES else None


def series_of(name: str, home: str) -> str | None:
    """With CAD at home: USD for USD, USD/CAD or FXUSDCAD; 1/USD for FXCADUSD; None for a pair without CAD."""
    pair = _PAIR.fullmatch(name.upper())
    if not pair:
        return currency_code(name)
    if pair[2] == home:
        return currency_code(pair[1])
    return INVERSE + pair[2] if pair[1] == home and pair[2] in _CODES else None
