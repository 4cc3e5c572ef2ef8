"""A kind of import is its reader, its model and one declaration."""

from decimal import Decimal
from io import BytesIO
from types import SimpleNamespace

import pandas as pd
import pytest
from django.db import connection, models
from django.test.utils import isolate_apps

from forexweb.books import frames
from forexweb.books._kinds import KINDS
from forexweb.books._kinds.declaration import Frozen, ImportKind
from forexweb.books._kinds.freezing import records_in
from forexweb.books._replacing import Rule, by_key
from forexweb.books.imports import importing
from forexweb.books.models import Category, Fund, Import, Kind, Replaceable
from forexweb.extracts import Extract
from forexweb.reports._scope import inputs_for
from forexweb.runs.frozen import freeze
from riskcore import Message, Refusal
from tests.support import command, press, text_of, upload

HEAD = "fund,currency,amount_cents\n"


def read_grants(source):
    rows = pd.read_csv(BytesIO(source.content)).rename_axis("row").reset_index()
    return Extract("grants", rows, pd.DataFrame(columns=["row", "reason", "text"]))


@pytest.fixture
def grants(transactional_db, monkeypatch):
    """Declares the kind, and gives a function that lists the grants that count."""
    with isolate_apps("forexweb.books"):

        class Grant(Replaceable):
            source = models.ForeignKey(Import, models.DO_NOTHING, related_name="+")
            fund = models.ForeignKey(Fund, models.DO_NOTHING, related_name="+")
            amount_cents = models.BigIntegerField()

            class Meta:
                app_label = "books"

    def counting():
        rows = Grant.objects.current().order_by("fund__code").values_list("fund__code", "amount_cents")
        return [{"fund": fund, "cents": cents} for fund, cents in rows]

    declaration = ImportKind(
        name="grants",
        label="Grants",
        reader=SimpleNamespace(read=read_grants, FIELDS=("fund", "currency", "amount_cents")),
        model=Grant,
        rule=Rule(("fund", "currency"), by_key),
        right="administer",
        frozen={"grants": Frozen(lambda books, months_back: counting(), records_in)},
        warnings=lambda extract, adds: [Message("Looked over.")],
    )
    monkeypatch.setitem(KINDS, "grants", declaration)
    with connection.schema_editor() as editor:
        editor.create_model(Grant)
    yield lambda: {each["fund"]: each["cents"] for each in counting()}
    with connection.schema_editor() as editor:
        editor.delete_model(Grant)


def test_a_declared_kind_is_previewed_stored_replaced_and_withdrawn(grants, administrator, analyst):
    first = HEAD + "L101,USD,100\nC503,USD,200\n"
    assert "Looked over." in text_of(upload(administrator, "grants", first))
    assert "already in the books" in text_of(upload(administrator, "grants", first))
    page = upload(administrator, "grants", HEAD + "L101,USD,700\n")
    assert "What it replaced Currency Rows From To Foreign amount USD 1 1.00" in text_of(page)
    assert grants() == {"C503": 200, "L101": 700}
    assert "Grants" in text_of(analyst.get("/books/imports/"))
    assert analyst.post(page.request["PATH_INFO"], {"step": "withdraw"}).status_code == 403
    press(administrator, page, "withdraw")
    assert grants() == {"C503": 200, "L101": 100}


def test_a_declared_kind_is_frozen_limited_and_takes_its_funds_with_it(grants, tmp_path):
    (file := tmp_path / "grants.csv").write_text(HEAD + "L101,USD,100\nZ9,USD,200\n")
    command("import_extract", "grants", file, "--add-funds", Category.objects.first().code)
    inputs = freeze(frames.read_books())
    assert len(inputs["grants"]) == 2
    assert inputs_for(inputs, frozenset({"Z9"}))["grants"] == [{"fund": "Z9", "cents": 200}]
    importing.withdraw(Import.objects.get(), None)
    assert not Fund.objects.filter(code="Z9").exists()


def test_a_kind_without_a_declaration_is_never_stored(db, monkeypatch):
    waiting = Import.objects.create(kind="budget", confirmed=True)
    rows = pd.DataFrame({"month": ["2021-04"], "currency": "USD", "rate": Decimal("1.3")})
    monkeypatch.delitem(KINDS, "budget")
    for attempt in (
        lambda: importing.enter("budget", rows, None),
        lambda: importing.import_now("budget", [("a.csv", rows.to_csv(index=False).encode())]),
        lambda: importing.upload("budget", "a.csv", b"x", None),
        lambda: importing._store(waiting, Extract("budget", rows, rows[:0])),
    ):
        with pytest.raises(Refusal, match="not a kind"):
            attempt()
    assert list(Import.objects.values_list("stored_at", flat=True)) == [None]


def test_the_released_lists_of_kinds_say_what_they_said(db):
    from forexweb.books.imports.reading import read, remember_columns
    from forexweb.books.models import ADDABLE_KINDS, ADMINISTRATORS_KINDS, COMMITMENTS, Hedge, Payment, right_for

    assert (ADMINISTRATORS_KINDS, ADDABLE_KINDS) == (("ledger", "rates", "budget"), ("ledger", "payments", "hedges"))
    assert [right_for(kind) for kind in (Kind.RATES, Kind.HEDGES)] == ["administer", "analyse"]
    assert (COMMITMENTS["payments"], COMMITMENTS["hedges"]) == (Payment, Hedge)
    remember_columns("payments", {"Pot": "fund"})
    assert read("payments", b"date,Pot,currency,amount\n2021-06-30,L101,USD,5\n", {}).rows["fund"].tolist() == ["L101"]
