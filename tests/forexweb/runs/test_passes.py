import pandas as pd
import pytest

from forexweb.books.frames import read_books
from forexweb.demo import examples
from forexweb.runs.performing import compute
from riskcore.risk._reduce import totals
from riskcore.risk._resolve.simulation import fit_models
from riskcore.risk.inputs import Settings
from tests.support import AS_OF


@pytest.mark.parametrize(("method", "rule"), [("calibrated", "dated"), ("classic", "end")])
def test_a_run_too_large_for_one_pass_has_the_same_figures(books, monkeypatch, method, rule):
    def figures():
        results = compute(models, settings)
        rows = pd.json_normalize(results["rows"] + results["projects"]).select_dtypes(float)
        return [*rows.fillna(0).to_numpy().ravel(), *results["split"].values()]

    examples.add_commitments(pd.Period(AS_OF, "M"), None)
    settings = Settings(AS_OF, paths=500, settlement=rule, method=method)
    models = fit_models(read_books(), settings)
    in_one_pass = figures()
    for most in (settings.months * settings.paths, 0):  # with prices remembered, and without
        monkeypatch.setattr(totals, "MOST_AT_ONCE", most)
        assert figures() == pytest.approx(in_one_pass, rel=1e-9, abs=1e-6)
