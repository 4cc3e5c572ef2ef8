from datetime import timedelta

import pytest
from django.utils import timezone

from forexweb.books.imports.importing import import_now
from forexweb.books.models import Import, Structure
from forexweb.runs.outcome import outcome_of
from forexweb.runs.starting import run_here
from riskcore import Refusal
from riskcore.risk.inputs import Settings
from tests.support import AS_OF, command, text_of

HEAD = "fund,currency,term,lag,month,coefficient\n"


def classic_run():
    return outcome_of(run_here(Settings(AS_OF, paths=1000, method="classic")))


def test_every_model_has_its_page(run, analyst):
    pool = text_of(analyst.get(f"/runs/{run.pk}/spend-models/", {"series": "L101 USD"}))
    assert all(words in pool for words in ("Members of the pool", "R²", "Autocorrelation", "Q-Q plot", "Histogram"))
    rates = text_of(analyst.get(f"/runs/{run.pk}/rate-models/", {"currency": "USD"}))
    assert all(words in rates for words in ("persistence", "Kurtosis", "squares", "after filtering", "Correlation"))
    classic = text_of(analyst.get(f"/runs/{classic_run().run.pk}/spend-models/", {"series": "L101 USD"}))
    assert all(words in classic for words in ("found automatically", "+ ε", "March"))


def test_a_structure_is_pinned_reminded_of_and_let_go(books, analyst):
    first = classic_run()
    for _ in range(2):  # the same entry may be made again after it was undone
        analyst.post(f"/runs/{first.run.pk}/pin/", {"series": "L101 USD"})
        assert classic_run().fits["spend"]["L101 USD"]["origin"] == "pinned"
        assert "over a year ago" not in text_of(analyst.get("/books/models/"))
        Import.objects.update(created_at=timezone.now() - timedelta(days=366))
        assert "over a year ago" in text_of(analyst.get(f"/runs/{first.run.pk}/spend-models/"))
        analyst.post(f"/books/models/{Structure.objects.last().pk}/automatic/")
    assert classic_run().fits["spend"]["L101 USD"]["origin"] == "automatic"


def test_exported_coefficients_load_again_and_give_the_same_figures(books, analyst, tmp_path):
    first = classic_run()
    (tmp_path / "models.csv").write_bytes(analyst.get(f"/runs/{first.run.pk}/spend-models.csv").content)
    command("import_extract", "models", tmp_path / "models.csv")
    second = classic_run()
    assert {fit["origin"] for fit in second.fits["spend"].values()} == {"loaded"}
    assert second.row()["var"] == pytest.approx(first.row()["var"])
    assert sorted(analyst.get("/books/models.csv").content.split()) == sorted(
        (tmp_path / "models.csv").read_bytes().split()
    )


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("L101,USD,ar,,,0.5", "L101 USD, from row 2"),
        ("L101,USD,pulse,,someday,5", "Row 2, column month"),
        ("Z9,USD,constant,,,5", "Z9"),
    ],
)
def test_a_table_that_makes_no_sense_is_refused(books, rows, reason):
    with pytest.raises(Refusal, match=reason):
        import_now("models", [("models.csv", (HEAD + rows).encode())])
