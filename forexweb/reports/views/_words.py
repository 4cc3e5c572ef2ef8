"""The words on a draft's page. The page says which it started from, so that no save erases a colleague's unseen."""

import hashlib
from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from forexweb._storage.locks import exclusively
from forexweb.accounts.access import Request
from forexweb.reports import preparing
from forexweb.reports.forms import DraftForm
from forexweb.reports.models import LONGEST_COMMENTARY, Draft


def saved(draft: Draft) -> dict[str, Any]:
    """The template's context for the words as they are stored."""
    words = {name: getattr(draft, name) for name in DraftForm.base_fields}
    return {"form": DraftForm(initial=words), "seen": _digest(words)}


def unsaved(request: Request, draft: Draft | None) -> bool:
    """Whether the analyst typed something that the draft does not have."""
    if "commentary_en" not in request.POST:
        return False
    return _digest(request.POST) not in (request.POST.get("seen"), saved(draft)["seen"] if draft else _digest({}))


def save(request: Request, draft: Draft) -> HttpResponse | dict[str, Any]:
    """Store what was typed and go back to the preview, or give the context that shows it again."""
    section = request.GET.get("section", "")[:20]
    preview = redirect(draft.get_absolute_url() + (f"?{urlencode({'section': section})}" if section else ""))
    with exclusively("reports"):
        if not (latest := Draft.objects.filter(pk=draft.pk).first()):  # it was published just now
            give_back(request)
        if not (latest and unsaved(request, latest)):
            return preview
        stored = saved(latest)["seen"]
        seen, form = request.POST.get("seen", stored), DraftForm(request.POST)
        if "tab" in request.POST:  # looking at another section neither saves nor checks what is half written
            return {"form": DraftForm(initial=request.POST.dict()), "seen": seen, "unsaved": True}
        if seen != stored:
            return {"form": form, "seen": stored, "theirs": latest}
        if not form.is_valid():
            return {"form": form, "seen": seen}
        preparing._revise(latest, request.user, form.cleaned_data)
    return preview


def give_back(request: Request) -> None:
    """Show the analyst the words that came too late to be saved."""
    late = _("This report was being published before your changes were saved. You had typed: %(words)s")
    typed = (request.POST.get(f"commentary_{language}", "")[:LONGEST_COMMENTARY] for language in ("en", "fr"))
    messages.warning(request, late % {"words": " / ".join(typed)})


def _digest(words: Mapping[str, Any]) -> str:
    """The same for words that differ only in the spacing that a browser or the form changes."""
    texts = (str(words.get(name) or "") for name in DraftForm.base_fields)
    lines = [[line.split() for line in text.splitlines() if line.strip()] for text in texts]
    return hashlib.sha256(ascii(lines).encode()).hexdigest()
