"""Two people work on one draft, each from a page that may be out of date."""

import pytest

from forexweb.accounts.models import Event
from forexweb.reports import preparing, publishing
from forexweb.reports.models import Draft, Policy, Publication
from tests.support import text_of, work


@pytest.fixture
def address(run):
    return preparing.prepare(run, None, here=True).get_absolute_url()


@pytest.fixture
def colleague(sign_in):
    return sign_in("colleague", "analyst")


def typed(page, words):
    return {"seen": page.context["seen"], "commentary_en": words, "commentary_fr": words, "replaces": ""}


def revision():
    return {"revision": Draft.objects.get().revision}


def ask(client, address):
    Policy.objects.update_or_create(pk=1, defaults={"second_approval": True})
    client.post(address, revision())


@pytest.mark.parametrize("button", ["", "publish/"])
def test_a_save_never_erases_a_colleagues_words_and_the_loser_keeps_theirs(address, analyst, colleague, button):
    page, seen = colleague.get(address), revision()
    analyst.post(address, typed(page, "First."))
    colleague.post(address, typed(page, ""))  # as the page had it
    refused = colleague.post(address + button, typed(page, "Second.") | seen, follow=True)
    assert Draft.objects.get().commentary_en == "First."
    assert ("Commentary in English · First." in text_of(refused), "Second.</textarea>" in refused.text) == (True, True)
    colleague.post(address, typed(refused, "First. Second."))
    assert Draft.objects.get().commentary_en == "First. Second."


def test_a_tab_of_the_preview_keeps_what_is_half_written(address, analyst):
    page = analyst.get(address)
    assert '<button form="words" formaction="?section=outlook"' in page.text
    assert analyst.post(f"{address}?section=outlook", typed(page, "") | {"tab": 1}).url.endswith("?section=outlook")
    tab = analyst.post(f"{address}?section=outlook", typed(page, "Half") | {"commentary_fr": "", "tab": 1})
    assert (tab.context["slug"], "Half</textarea>" in tab.text, tab.context["form"].errors) == ("outlook", True, {})
    assert Draft.objects.get().commentary_en == ""


def test_words_that_come_after_publication_are_given_back(address, analyst):
    page = analyst.get(address)
    publishing.publish(Draft.objects.get(), None)
    assert "You had typed: Too late." in text_of(analyst.post(address, typed(page, "Too late."), follow=True))


def test_a_request_is_declined_with_a_reason_or_withdrawn_by_its_author(address, analyst, colleague):
    def end(client, **fields):
        return text_of(client.post(f"{address}request/", revision() | fields, follow=True))

    ask(analyst, address)
    assert "Give your reason" in end(colleague, reason=" ")
    assert "Only the analyst who asked" in end(colleague, withdraw=1)
    end(colleague, reason="The budget rates are last year’s.")
    assert "colleague declined to approve this report: The budget rates" in text_of(analyst.get(address))
    ask(analyst, address)
    assert "declined" not in text_of(analyst.get(address))
    left_open = revision()
    assert "analyst withdrew the request" in end(analyst, withdraw=1)
    assert "has changed" in text_of(colleague.post(f"{address}publish/", left_open, follow=True))
    trail = Event.objects.filter(action__startswith="request").values_list("actor", "action")
    assert list(trail) == [("analyst", "request_withdrawn"), ("colleague", "request_declined")]


def test_asking_never_approves_a_request_made_meanwhile(address, analyst, colleague):
    ask(analyst, address)
    colleague.post(f"{address}publish/", revision() | {"asking": 1})
    assert not Publication.objects.exists()


def test_a_request_that_lapses_says_why(address, analyst, colleague):
    ask(analyst, address)
    Policy.objects.update(tolerance=3)
    page = text_of(colleague.get(address))
    assert all(words in page for words in ("analyst has asked", "A tolerance has changed"))
    colleague.post(f"{address}prepare/")
    work()
    assert "has lapsed, and must be made again. A tolerance has changed." in text_of(analyst.get(address))
