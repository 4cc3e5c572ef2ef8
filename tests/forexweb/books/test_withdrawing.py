"""After a withdrawal, the books are as if the import had never been."""

from importlib import import_module
from random import Random

import pytest
from django.apps import apps
from django.db import transaction

from forexweb.books import _column_names, commitments, frames
from forexweb.books.entry_forms import HedgeForm, PaymentForm
from forexweb.books.imports.importing import import_now, withdraw
from forexweb.books.models import Category, ColumnName, Fund, Hedge, Import, Payment, Project, Slice, Transaction
from forexweb.runs.frozen import freeze
from riskcore import Refusal
from tests.support import LEDGER_HEAD, text_of

RATES = "date,USD,EUR\n2021-03-01,1.25,1.5\n2021-03-02,1.25,1.5\n2021-03-31,1.25,1.5\n"
BARE_LEDGER = "BFY,FP,DT,PDATE,FUND,CK,AMOUNT\n2021,12,KR,2021-03-0{day},{fund},USD,{amount}\n"
PAYMENTS = "date,fund,currency,amount,project\n2021-06-30,{fund},USD,{amount},{project}\n"
HEDGES = "date,fund,currency,kind,amount,rate,reference\n2021-06-30,{fund},USD,forward,{amount},1.25,{reference}\n"
FILES = [
    ("rates", "date,USD\n2021-03-01,{rate}\n2021-03-02,{rate}\n", {}),
    ("ledger", BARE_LEDGER, {}),
    ("ledger", BARE_LEDGER, {"amounts_in": "foreign"}),
    ("ledger", LEDGER_HEAD + "2021,12,KR,2021-03-0{day},{fund},USD,{amount},125\n", {}),
    ("budget", "month,currency,rate\n2021-0{day},USD,{rate}\n", {}),
    ("market", "date,currency,months,forward\n2021-03-0{day},USD,3,{rate}\n", {}),
    ("projects", "project,currency,rate,contingency\nJets,USD,{rate},{amount}\n", {}),
    ("models", "fund,currency,term,lag,month,coefficient\n{fund},USD,constant,,,{amount}\n", {}),
    ("payments", PAYMENTS.replace("fund,", "Pot,", 1), {"columns": {"Pot": "fund"}}),
    ("hedges", HEDGES, {}),
]


def store(kind, text, **choices):
    return import_now(kind, [(f"{kind}.csv", text.encode())], new_funds=Category.objects.last(), **choices)[0]


def edit(entry, **changes):
    form_class = PaymentForm if isinstance(entry, Payment) else HedgeForm
    form = form_class(form_class().as_typed(entry) | changes)
    assert form.is_valid(), form.errors
    return form.save_over(entry, None)


def amounts(model=Payment):
    return sorted(each.amount for each in model.objects.current())


def everything():
    inputs = freeze(frames.read_books())
    return inputs | {
        "funds": sorted(each["code"] for each in inputs["funds"]),
        "terms": frames.projects().to_dict("records"),
        "projects": list(Project.objects.values_list("name", flat=True)),
        "columns": {heading: each.field for heading, each in _column_names.in_force("payments").items()},
    }


@pytest.fixture
def rates(db):
    return store("rates", RATES)


@pytest.mark.parametrize("seed", range(3))
def test_the_books_are_those_that_the_remaining_steps_alone_would_give(rates, seed):
    random, steps = Random(seed), {}

    def bring(kind, text, options):
        figures = {"day": random.choice([1, 2]), "fund": random.choice(["L101", "Z1", "Z2"])}
        figures |= {"amount": random.randrange(100, 999), "rate": random.randrange(1200, 1300) / 1000}
        figures |= {"project": random.choice(["", "Ships"]), "reference": random.choice(["", "A"])}
        return lambda: store(kind, text.format(**figures), options=options)

    def correct(model):
        amount = random.randrange(1000, 9999)
        return lambda: edit(model.objects.current().latest("pk"), amount=amount)

    with transaction.atomic():
        wrong_rates = store("rates", FILES[0][1].format(rate=1.199))
        edits = {}  # an edit means nothing without the import that brought its row, so they are withdrawn together
        for file in random.sample(FILES, len(FILES)) + random.sample(FILES, 4):
            source = (step := bring(*file))()
            if not source.stored_at:  # the same figures were drawn twice
                continue
            steps[source], edits[source] = step, []
            model = {"payments": Payment, "hedges": Hedge}.get(source.kind)
            for _ in range(random.randrange(3) if model else 0):
                edits[source].append(edited := (step := correct(model))())
                steps[edited] = step
            if random.random() < 0.5:
                chosen = random.choice(list(steps))
                for each in [each for each in (chosen, *edits.get(chosen, [])) if each in steps]:
                    withdraw(each, None)
                    del steps[each]
        withdraw(wrong_rates, None)
        after_withdrawals = everything()
        transaction.set_rollback(True)
    for step in steps.values():
        step()
    assert after_withdrawals == everything()


@pytest.mark.parametrize(("kind", "text", "model"), [("payments", PAYMENTS, Payment), ("hedges", HEDGES, Hedge)])
def test_withdrawing_edits_in_any_order_leaves_one_version(rates, kind, text, model):
    store(kind, text.format(fund="L101", amount=1, project="", reference=""))
    second, third = (edit(model.objects.current().get(), amount=amount) for amount in (2, 3))
    withdraw(second, None)
    assert amounts(model) == [3]
    withdraw(third, None)
    assert amounts(model) == [1]
    fourth = edit(model.objects.current().get(), amount=4)
    commitments.remove(model.objects.current().get(), None)
    withdraw(fourth, None)
    assert amounts(model) == []


def test_a_row_that_another_analyst_has_changed_is_neither_edited_nor_removed(rates, analyst):
    store("payments", PAYMENTS.format(fund="L101", amount=1, project=""))
    row = Payment.objects.get()
    edit(row, amount=2)
    typed = PaymentForm().as_typed(row) | {"amount": 3, "step": "add"}
    assert "in the meantime" in text_of(analyst.post(f"/books/payments/?edit={row.pk}", typed))
    assert "in the meantime" in text_of(analyst.post("/books/payments/", {"step": row.pk}, follow=True))
    assert (amounts(), Import.objects.filter(kind="payments").count()) == ([2], 2)


def test_derived_amounts_follow_the_rates_and_never_lose_them(rates):
    wrong = store("rates", "date,USD\n2021-03-01,1.28\n")
    ledger = store("ledger", BARE_LEDGER.format(day=1, fund="L101", amount=160))

    def foreign():
        return {Transaction.objects.get().foreign_cents, Slice.objects.get().foreign_cents}

    assert foreign() == {12500}
    withdraw(wrong, None)
    assert foreign() == {12800}
    with pytest.raises(Refusal, match=f"import {ledger.pk} .* no other USD rate serves for 2021-03-01"):
        withdraw(rates, None)
    assert frames.priced_codes() == ["EUR", "USD"]
    store("rates", "date,USD\n2021-03-01,1.2\n")
    assert foreign() == {13333}


@pytest.mark.parametrize(("kind", "text", "options"), FILES[:1] + FILES[3:])
def test_a_file_is_stored_again_after_another_replaced_it(rates, kind, text, options):
    right, wrong = (
        text.format(day=1, fund="L101", project="", reference="", amount=amount, rate=rate)
        for amount, rate in ((100, 1.26), (200, 1.27))
    )
    stored = [bool(store(kind, each, options=options).stored_at) for each in (right, wrong, right, right)]
    assert stored == [True, True, True, kind == "models"]


def test_a_fund_goes_with_the_last_import_that_needs_it_or_can_be_deleted(rates, administrator):
    first = store("ledger", BARE_LEDGER.format(day=1, fund="Z1", amount=5))
    second = store("payments", PAYMENTS.format(fund="Z1", amount=1, project="Ships"))
    withdraw(first, None)
    page = f"/books/funds/{Fund.objects.get(code='Z1').pk}/"
    assert "cannot be deleted" in text_of(administrator.post(page, {"delete": 1}))
    administrator.post(page, {"name_en": "Mine", "name_fr": "Le mien", "category": Category.objects.last().pk})
    withdraw(second, None)
    assert (Fund.objects.filter(code="Z1").count(), Project.objects.count()) == (1, 0)
    administrator.post(page, {"delete": 1})
    assert (Fund.objects.filter(code="Z1").count(), Transaction.objects.count()) == (0, 0)
    assert administrator.get(first.get_absolute_url()).status_code == 200


def test_a_mapping_is_listed_changed_and_forgotten_by_whoever_brings_its_kind(rates, analyst, administrator):
    kind, text, options = FILES[8]
    store(kind, text.format(fund="L101", amount=1, project=""), options=options)
    page = "/books/imports/columns/"
    assert "Pot Planned payments payments.csv" in text_of(analyst.get(page))
    asked = {"mapping": ColumnName.objects.get().pk, "field": "project"}
    assert administrator.post(page, asked).status_code == 403
    assert "cannot be “nonsense”" in text_of(analyst.post(page, asked | {"field": "nonsense"}, follow=True))
    analyst.post(page, asked)
    assert everything()["columns"] == {"Pot": "project"}
    assert "in the meantime" in text_of(analyst.post(page, asked, follow=True))
    forgotten = analyst.post(page, {"mapping": ColumnName.objects.get().pk, "forget": 1}, follow=True)
    assert "No column is remembered" in text_of(forgotten)


def test_the_upgrade_finds_what_earlier_imports_mapped_and_derived(rates):
    kind, text, options = FILES[8]
    mapped = store(kind, text.format(fund="L101", amount=1, project=""), options=options)
    for amounts_in, amount in (("home", 5), ("foreign", 6)):
        store("ledger", BARE_LEDGER.format(day=1, fund="L101", amount=amount), options={"amounts_in": amounts_in})
    Import.objects.update(derived="")
    ColumnName.objects.update(source=None)
    import_module("forexweb.books.migrations.0011_trace_origins").trace(apps, None)
    assert list(Import.objects.order_by("pk").values_list("derived", flat=True)) == ["", "", "foreign", "home"]
    assert ColumnName.objects.get().source == mapped
