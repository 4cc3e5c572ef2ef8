import json

import pytest
from django.core.management import CommandError
from django.urls import reverse

from forexweb.books import frames
from forexweb.books.imports import importing
from forexweb.books.models import Import
from tests.support import command, text_of, worked_out


def test_the_page_shows_the_commands_rates_and_they_can_be_taken_and_withdrawn(books, administrator):
    found = json.loads(command("budget_rates", "--as-of", "2021-06-30", "--first", "2022-04", "--json"))
    rates, address = {each["currency"]: round(each["rate"], 4) for each in found["rows"]}, reverse("budget-proposal")
    assert [each["chance"] for each in found["rows"]] == [0.8, 0.8]
    assert address in administrator.get(reverse("budget-rates")).content.decode()
    page, before = worked_out(administrator, address), frames.budget_rates()
    assert f"from April 2022 to March 2023, budget EUR at {rates['EUR']:.4f}" in text_of(page)
    assert "Rates really used" in text_of(page)

    stale = administrator.post(
        f"{address}?as_of=2021-06-30&months=1&chance=80", {"seen": page.context["seen"]}, follow=True
    )
    assert "Nothing was taken" in text_of(stale)
    administrator.post(address, {"seen": page.context["seen"]})
    assert frames.budget_rates().loc["2022-04":, ["EUR", "USD"]].to_dict("records") == [rates] * 12
    assert frames.budget_rates().loc[:"2022-03"].equals(before)
    importing.withdraw(Import.objects.first(), administrator.user)
    assert frames.budget_rates().equals(before)


def test_bad_terms_are_refused_with_their_cause(analyst):
    assert "Propose rates" in text_of(analyst.get(reverse("budget-proposal")))
    for flags, cause in [
        (["--chance", 80], "a share"),
        (["--first", "2021-06"], "within the 24"),
        (["--first", "2022-08"], "within the 24"),
        ([], "no foreign spending"),
    ]:
        with pytest.raises(CommandError, match=cause):
            command("budget_rates", "--as-of", "2021-06-30", *flags)


def test_an_analyst_cannot_take_rates_nor_a_manager_see_them(analyst, manager):
    address = reverse("budget-proposal")
    assert (analyst.post(address).status_code, manager.get(address).status_code) == (403, 403)
