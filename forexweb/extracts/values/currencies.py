"""Currency codes, and the pairs that name a series of rates."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, lru_cache

from babel.core import get_global
from babel.numbers import get_currency_name, get_territory_currencies, list_currencies

from forexweb.extracts.files.sheets import fold
from riskcore.messages import Message

NOT_A_CURRENCY = Message("Row %(row)s, column %(column)s: “%(value)s” is not a currency code such as USD.")
INVERSE = "1/"  # marks a series in foreign units per home unit

_LEK, _ISO_LEK = "LEK", "ALL"  # in the books and in files: ALL is the total in results
_UNOFFICIAL = ("FOK", "GGP", "IMP", "JEP", "KID", "TVD", "ZIG")  # which publishers use, though ISO does not
_CODES = frozenset({*list_currencies(), *_UNOFFICIAL, _LEK})
_METALS = ("XAG", "XAU", "XPD", "XPT")
_PAIR = re.compile(r"(?:FX)?([A-Z]{3}) ?[-_]? ?([A-Z]{3})(?:=X)?")
_RATE_WORDS = re.compile(r"\b(BUDGET|EXCHANGE|RATE|TAUX|BUDGÉTÉ|DE CHANGE|UNITS?|UNITÉS?)\b|[()]")
_SIGNS = {"US$": "USD", "$ US": "USD", "$US": "USD", "CA$": "CAD", "NZ$": "NZD", "C$": "CAD", "A$": "AUD"}
_SIGNS |= {"£": "GBP", "€": "EUR"}
_SIZE = r"1(?:[, ]?0){0,6}"
_SIZED = re.compile(rf"({_SIZE}) ?(\D+)|(\D+?) ?(?:PER |PAR |POUR |X ?|/ ?)?({_SIZE})")
_PER = re.compile(r"\b(?:PER|PAR|POUR|JE)\b")
_INTO = re.compile(r"/|=| (?:TO|IN|EN) ")
_DOLLARS = re.compile(r"\$|\bDOLLARS?\b")
DOLLAR = "$"  # of a country that is not named


@dataclass(frozen=True)
class Quote:
    """What a number means: `size` of `unit` cost that much `money`. A side that nothing names is empty."""

    unit: str
    money: str = ""
    size: Decimal = Decimal(1)

    def __str__(self) -> str:
        return f"{'' if self.size == 1 else f'{self.size:f}'}{self.unit}{'/' if self.money else ''}{self.money}"

    def turned(self) -> "Quote":
        return replace(self, unit=self.money, money=self.unit)

    def example(self, number: object) -> str:
        return f"{self.size:f} {self.unit} = {number} {self.money}"


def currency_code(cell: str) -> str | None:
    """The books' code. That of the Albanian lek is LEK, whether a file says LEK or ALL; “All” is only a word."""
    if cell.upper() == _ISO_LEK:
        return None if cell.istitle() else _LEK
    return cell.upper() if cell.upper() in _CODES else None


def _iso_code(code: str) -> str:
    return _ISO_LEK if code == _LEK else code


@cache
def _by_name() -> dict[str, str]:
    codes: dict[str, set[str]] = {}
    for code in list_currencies():
        for language in ("en", "fr", "fr_CA"):
            codes.setdefault(fold(get_currency_name(code, locale=language)), set()).add(currency_code(code) or code)
    return {name: found.pop() for name, found in codes.items() if len(found) == 1}


def currency_named(name: str) -> str | None:
    """By code or in words. GOLD is left to be a commodity of that name, though ISO lists it as XAU."""
    named = _by_name().get(fold(name))
    return currency_code(name) or (None if named in _METALS else named)


def is_pair(name: str) -> bool:
    """Such as EURUSD, or FXMUSDCAD for its monthly average."""
    pair = re.fullmatch(r"(?:FX[MA]?)?([A-Z]{3})([A-Z]{3})", name)
    return bool(pair and _CODES.issuperset(pair.groups()))


@cache
def in_use() -> frozenset[str]:
    """The currencies that are legal tender somewhere today."""
    codes = (code for land in get_global("territory_currencies") for code in get_territory_currencies(land))
    return frozenset(currency_code(code) or code for code in codes)


def _spelled(name: str) -> str:
    name = re.sub(r"\bAll\b", "EVERY", name).upper().replace("_RATE", "")
    for sign, code in _SIGNS.items():
        name = name.replace(sign, f" {code} ")
    return " ".join(_RATE_WORDS.sub(" ", name).split())


def _side(text: str) -> Quote | None:
    """A currency, with or without a number of units: JPY, 100 JPY, JPY100, Japanese yen per 100."""
    text, size = text.strip(), "1"
    if not currency_named(text) and (sized := _SIZED.fullmatch(text)):
        text, size = (sized[2] or sized[3]).strip(), re.sub(r"\D", "", sized[1] or sized[4])
    code = currency_named(text) or (currency_named(text.removesuffix("S")) if len(text) > 4 else None)
    return Quote(code, size=Decimal(size)) if code else None


@lru_cache(4096)
def quote_of(name: str) -> Quote | None:
    """USD, 100 JPY, USD/CAD, FXUSDCAD, CAD per 100 JPY, A$1=USD and the like."""
    text = _spelled(name)
    if alone := _side(text):
        return alone
    if pair := _PAIR.fullmatch(text):
        sides = list(pair.groups())
    else:
        sides = _PER.split(text)[::-1] if _PER.search(text) else _INTO.split(text)
    if len(sides) != 2 or not (unit := _side(sides[0])) or not (money := _side(sides[1])) or unit.unit == money.unit:
        return None
    if money.size != 1:  # CAD/100 JPY
        unit, money = money, unit
    return replace(unit, money=money.unit)


@lru_cache(4096)
def basis_of(words: str) -> Quote:
    """What words over many series say of them all: Units per £1, Price in USD, Dollars per barrel, Rate per 100."""
    priced, *per = _PER.split(_spelled(words), maxsplit=1)
    basis = Quote("")
    if per and (size := re.match(rf" ?({_SIZE})\b", per[0])):
        basis = Quote("", size=Decimal(re.sub(r"\D", "", size[1])))
    if per and (base := _side(per[0])):
        return base
    # ALL is the lek in “Price in ALL”, and not in “ALL PRICES IN USD”.
    priced = re.sub(rf"\b{_ISO_LEK} ?$", _LEK, priced) if _ISO_LEK in words else priced
    codes = {word for word in re.findall(r"\b[A-Z]{3}\b", priced) if word in in_use() and word.lower() not in words}
    codes |= {"USD"} if re.search(r"\bU\.?S\.? DOLLARS?\b", priced) else set()
    if len(codes) == 1:
        return replace(basis, money=codes.pop())
    return replace(basis, money=DOLLAR if _DOLLARS.search(priced) else "")


def series_of(name: str, home: str) -> str | None:
    """With CAD at home: USD for USD, USD/CAD or FXUSDCAD; 1/USD for FXCADUSD; None for a pair without CAD."""
    quote = quote_of(name)
    if not quote or quote.size != 1:
        return None
    if quote.money in ("", home):
        return quote.unit
    return INVERSE + quote.money if quote.unit == home else None
