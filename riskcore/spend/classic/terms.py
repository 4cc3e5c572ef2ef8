"""The terms in which a classic model is shown, pinned, exported and loaded."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from riskcore.messages import Message, Refusal
from riskcore.spend.classic.design import DATED, KINDS, LAGGED, YEAR, Effect, lag_weights

LONGEST_LAG = 36
SEASONAL_LAGS = (12, 24)
LARGEST_ROOT = 1.001  # a differenced model has roots of 1, and its printed coefficients are rounded
LARGEST_COEFFICIENT = 1e100  # far beyond any money, and far from overflow


@dataclass(frozen=True)
class Term:
    """One term of φ(B) (y − Σ c x) = constant + ε.

    "ar" and "seasonal_ar" have a `lag`, and φ is (1 − Σ ar B^lag) (1 − Σ seasonal_ar B^lag). "pulse",
    "seasonal_pulse", "level_shift" and "trend" have a `month` (YYYY-MM), the first that they affect.
    """

    kind: str
    lag: int | None = None
    month: str | None = None
    coefficient: float | None = None


def check_terms(terms: Sequence[Term]) -> None:
    """Refuse a set of terms that makes no sense, with every reason found."""
    if not terms:
        raise Refusal("A model needs at least one term.")
    reasons = [reason for term in terms for reason in _faults(term)]
    for (kind, lag, month), times in Counter((term.kind, term.lag, term.month) for term in terms).items():
        if times > 1:
            reasons.append(Message("The term %(term)s is given more than once.", term=code(Term(kind, lag, month))))
    given = [term.coefficient for term in terms if term.coefficient is not None]
    if 0 < len(given) < len(terms):
        reasons.append(Message("Give a coefficient for every term, or for none."))
    if given and not reasons and _explodes(terms):
        reasons.append(Message("The autoregressive coefficients are explosive: the forecast would grow without limit."))
    if reasons:
        raise Refusal(reasons)


def code(term: Term) -> str:
    """The term as a table of models spells it, which is the same in every language."""
    return " ".join(str(part) for part in (term.kind, term.lag, term.month) if part is not None)


def month_number(month: str) -> int:
    return int(month[:4]) * YEAR + int(month[5:]) - 1


def to_effect(term: Term, first_month: str) -> Effect:
    if term.month is None:
        return Effect(term.kind, int(term.lag or 0))
    return Effect(term.kind, month_number(term.month) - month_number(first_month))


def to_term(effect: Effect, first_month: str, coefficient: float | None = None) -> Term:
    if effect.kind in DATED:
        year, month = divmod(month_number(first_month) + effect.at, YEAR)
        return Term(effect.kind, month=f"{year:04}-{month + 1:02}", coefficient=coefficient)
    return Term(effect.kind, lag=effect.at or None, coefficient=coefficient)


def _faults(term: Term) -> list[Message]:
    if term.kind not in KINDS:
        return [
            Message("%(kind)s is not a kind of term. Use one of: %(kinds)s.", kind=term.kind, kinds=", ".join(KINDS))
        ]
    name, faults = code(term), []
    whole = isinstance(term.lag, Integral)
    if term.kind == "ar" and not (whole and term.lag in range(1, LONGEST_LAG + 1)):
        faults.append(Message("The term %(term)s needs a lag from 1 to %(most)s.", term=name, most=LONGEST_LAG))
    if term.kind == "seasonal_ar" and not (whole and term.lag in SEASONAL_LAGS):
        faults.append(Message("The term %(term)s needs a lag of 12 or 24.", term=name))
    if term.kind not in LAGGED and term.lag is not None:
        faults.append(Message("The term %(term)s takes no lag.", term=name))
    if term.kind in DATED and not (
        isinstance(term.month, str) and re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])", term.month)
    ):
        faults.append(Message("The term %(term)s needs a month, written like 2021-03.", term=name))
    if term.kind not in DATED and term.month is not None:
        faults.append(Message("The term %(term)s takes no month.", term=name))
    if term.coefficient is not None and not _usable(term.coefficient):
        faults.append(Message("The coefficient of %(term)s must be a finite number.", term=name))
    return faults


def _usable(coefficient: object) -> bool:
    return isinstance(coefficient, Real) and math.fabs(coefficient) < LARGEST_COEFFICIENT


def _explodes(terms: Sequence[Term]) -> bool:
    # Each factor alone: a root that both share would be found less precisely in their product.
    for factor in LAGGED:
        own = [term for term in terms if term.kind == factor]
        weights = lag_weights([Effect(factor, term.lag or 0) for term in own], [term.coefficient or 0 for term in own])
        if np.abs(np.roots(np.r_[1, -weights])).max(initial=0) > LARGEST_ROOT:
            return True
    return False
