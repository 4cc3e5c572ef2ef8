"""The classic fit of one series, by whichever way its terms come: identified, pinned or loaded."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import stdtr

from riskcore.arrays import Floats
from riskcore.messages import Message, Refusal
from riskcore.spend.classic.candidates import FEWEST_RESIDUALS
from riskcore.spend.classic.design import KINDS, LAGGED, Effect, lag_weights, longest_lag, regressors
from riskcore.spend.classic.estimate import FINE, Estimate, estimate
from riskcore.spend.classic.forecast import ClassicFit, Origin, apply_terms
from riskcore.spend.classic.identify import identify, whiteness
from riskcore.spend.classic.terms import Term, check_terms, code, to_effect, to_term
from riskcore.spend.pool import FEWEST_MONTHS, PoolFit, fit_pool

FEWEST_FREE = 3  # months beyond the number of pinned terms
PATTERN_LEVEL = 0.01


def fit_classic(
    name: str, start: int, spend: Floats, months: list[str], terms: Sequence[Term] = ()
) -> ClassicFit | PoolFit:
    """Fit `spend`, which is empty or begins above zero, and whose months are `months`. `name` is for refusals."""
    if terms:
        _check(name, terms)
    if len(spend) < FEWEST_MONTHS:
        young = fit_pool(start, spend, months)
        unused = Message(
            "The pinned or loaded model is not used until there are %(fewest)s months.", fewest=FEWEST_MONTHS
        )
        return replace(young, notes=(*young.notes, unused)) if terms else young

    effects = [to_effect(term, months[0]) for term in terms]
    if terms and terms[0].coefficient is not None:
        if longest_lag(effects) > len(spend):
            raise Refusal(
                "The model loaded for %(series)s looks back %(needed)s months, but the series has only %(months)s.",
                series=name,
                needed=longest_lag(effects),
                months=len(spend),
            )
        return apply_terms(start, spend, months[0], terms, "loaded")

    scaled = spend / spend.max()
    if not terms:
        found = identify(scaled)
        return _report(start, spend, months[0], estimate(scaled, found.effects, found.lagged, FINE), "automatic")

    kept = _estimable(effects, len(spend))
    notes = [
        Message("The pinned term %(term)s is left out: this history cannot estimate it.", term=code(term))
        for term, effect in zip(terms, effects, strict=True)
        if effect not in kept
    ]
    if not kept:
        notes.append(Message("No pinned term is left, so the forecast rests on the average month."))
    fit = _report(start, spend, months[0], estimate(scaled, kept or [Effect("constant")], None, FINE), "pinned")
    return replace(fit, notes=(*notes, *fit.notes))


def _check(name: str, terms: Sequence[Term]) -> None:
    try:
        check_terms(terms)
    except Refusal as refusal:
        raise Refusal([Message("The model for %(series)s cannot be used.", series=name), *refusal.reasons]) from None


def _rank(effect: Effect) -> tuple[int, int]:
    return KINDS.index(effect.kind), effect.at


def _estimable(effects: Sequence[Effect], count: int) -> list[Effect]:
    """The effects that `count` months can tell apart. Of two that look alike, the simpler or earlier is kept."""
    kept: list[Effect] = []
    for effect in sorted(effects, key=_rank):
        trial = [*kept, effect]
        linear = [each for each in trial if each.kind not in LAGGED]
        if (
            len(trial) <= count - FEWEST_FREE
            and longest_lag(trial) <= count - FEWEST_RESIDUALS
            and (not linear or np.linalg.matrix_rank(regressors(linear, count)) == len(linear))
        ):
            kept = trial
    return kept


def _report(start: int, spend: Floats, first_month: str, fit: Estimate, origin: Origin) -> ClassicFit:
    """The estimate as terms in the units of `spend`. The forecast is made from those, so an export repeats it."""
    values, t_values = fit.coefficients.copy(), fit.t_values
    if fit.effects[0].kind == "constant":
        values[0], t_values[0] = _constant(fit)
    values[[effect.kind not in LAGGED for effect in fit.effects]] *= spend.max()
    order = sorted(range(len(values)), key=lambda position: _rank(fit.effects[position]))
    terms = [to_term(fit.effects[position], first_month, float(values[position])) for position in order]
    tests = [None if fit.exact or not np.isfinite(t) else float(t) for t in t_values[order]]

    result = apply_terms(start, spend, first_month, terms, origin)
    notes = result.notes
    if not fit.exact and whiteness(fit.errors, len(fit.lagged)) < PATTERN_LEVEL:
        notes += (Message("The model's errors still follow a pattern, so the range of the forecast may be off."),)
    p_values = tuple(None if t is None else float(2 * stdtr(fit.freedom, -abs(t))) for t in tests)
    return replace(result, t_values=tuple(tests), p_values=p_values, notes=notes)


def _constant(fit: Estimate) -> tuple[float, float]:
    """The equation's constant, which is the mean times φ(1), and its t value by the delta method."""

    def constant(values: Floats) -> float:
        return float(values[0] * (1 - lag_weights(fit.effects, values).sum()))

    # It is linear in each coefficient alone, so a step of 1 gives the exact slope.
    value = constant(fit.coefficients)
    slopes = np.array([constant(fit.coefficients + step) - value for step in np.eye(len(fit.effects))])
    return value, value / np.sqrt(slopes @ fit.covariance @ slopes)
