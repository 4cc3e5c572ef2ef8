from dataclasses import replace

import numpy as np
import pytest

from riskcore import Refusal, fit_spend
from riskcore.spend import PoolFit, Term, check_terms


def bare(terms):
    return [replace(term, coefficient=None) for term in terms]


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ([], "at least one term"),
        ([Term("spike", month="2020-01")], "spike is not a kind"),
        ([Term("ar")], "needs a lag from 1 to 36"),
        ([Term("ar", lag=37)], "needs a lag from 1 to 36"),
        ([Term("ar", lag=1.5)], "needs a lag from 1 to 36"),
        ([Term("seasonal_ar", lag=6)], "needs a lag of 12 or 24"),
        ([Term("constant", lag=1)], "takes no lag"),
        ([Term("ar", lag=1, month="2020-01")], "takes no month"),
        ([Term("pulse")], "needs a month"),
        ([Term("trend", month="2020-13")], "needs a month"),
        ([Term("constant", coefficient=1), Term("constant", coefficient=2)], "more than once"),
        ([Term("constant", coefficient=np.nan)], "finite"),
        ([Term("constant", coefficient=np.inf)], "finite"),
        ([Term("constant", coefficient=1), Term("ar", lag=1)], "every term, or for none"),
        ([Term("ar", lag=1, coefficient=0.7), Term("ar", lag=2, coefficient=0.4)], "explosive"),
        ([Term("seasonal_ar", lag=12, coefficient=-1.1)], "explosive"),
    ],
)
def test_terms_that_make_no_sense_are_refused(terms, reason):
    with pytest.raises(Refusal, match=reason):
        check_terms(terms)


def test_a_differenced_model_is_not_explosive():
    check_terms([Term("ar", lag=lag, coefficient=value) for lag, value in {1: 1, 12: 1, 13: -1}.items()])


def test_a_refusal_names_the_series(classic, eventful):
    with pytest.raises(Refusal, match="The model for a cannot be used"):
        classic(eventful, [Term("ar")])


def test_exported_terms_load_to_the_same_forecast(classic, eventful):
    model = classic(eventful)
    loaded = classic(eventful, model.fits[0].terms)
    assert (loaded.fits[0].origin, loaded.fits[0].terms) == ("loaded", model.fits[0].terms)
    np.testing.assert_array_equal(loaded.simulate(24, 200), model.simulate(24, 200))


def test_a_pinned_structure_gets_new_coefficients_and_no_new_terms(classic, eventful):
    (before,) = classic(eventful).fits
    eventful[100] += 30
    (after,) = classic(eventful, bare(before.terms)).fits
    assert (after.origin, bare(after.terms)) == ("pinned", bare(before.terms))
    assert after.terms != before.terms


@pytest.mark.parametrize(
    "term",
    [
        Term("pulse", month="2021-01"),
        Term("pulse", month="2001-01"),
        Term("level_shift", month="2001-01"),
        Term("seasonal_ar", lag=24),
    ],
)
def test_a_pinned_term_that_the_history_cannot_estimate_is_dropped_with_a_note(classic, eventful, term):
    (fit,) = classic(eventful[-24:], [term, Term("constant")]).fits
    assert bare(fit.terms) == [Term("constant")]
    assert f"{term.kind} {term.lag or term.month} is left out" in str(fit.notes[0])


def test_a_pinned_structure_with_nothing_left_falls_back_to_the_average(classic, eventful):
    (fit,) = classic(eventful, [Term("pulse", month="2030-01")]).fits
    assert fit.path([0]) == pytest.approx(eventful.mean())
    assert "No pinned term is left" in str(fit.notes[1])


def test_a_pinned_structure_may_have_any_lags_and_no_constant(classic, eventful):
    terms = [Term("ar", lag=lag) for lag in (1, 12, 13)]
    (fit,) = classic(eventful, terms).fits
    assert bare(fit.terms) == terms
    assert fit.path([0]) == pytest.approx(eventful[-1], rel=0.1)


def test_a_loaded_intervention_may_begin_in_the_future(classic, eventful):
    terms = [Term("constant", coefficient=5), Term("trend", month="2021-02", coefficient=2)]
    assert classic(eventful, terms).fits[0].path([0, 0, 0]).tolist() == [5, 7, 9]


def test_a_young_series_says_that_its_structure_is_not_used(classic):
    (fit,) = classic([3, 4, 5], [Term("constant")]).fits
    assert isinstance(fit, PoolFit)
    assert "not used" in str(fit.notes[-1])


def test_the_calibrated_method_ignores_structures(monthly, eventful):
    history = monthly(a=eventful[:12])
    model = fit_spend(history, structures={"a": [Term("nonsense")]})
    np.testing.assert_array_equal(model.simulate(3, 50), fit_spend(history).simulate(3, 50))
