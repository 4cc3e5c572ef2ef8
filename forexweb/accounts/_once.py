"""A form that is sent twice, by a double click or a reload, counts once.

Every form that posts carries a number that is new each time its page is drawn. The first request with that number and
those values does the work, and any other is led to where the first one went.
"""

import hashlib
import secrets
import time
from collections.abc import Callable
from datetime import timedelta

from django import template
from django.contrib import messages
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaulttags import CsrfTokenNode
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeData, mark_safe
from django.utils.translation import gettext as _

from forexweb.accounts.models import Receipt

FIELD = "once"
WAIT_SECONDS, KEPT = 20, timedelta(days=7)

register = template.Library()


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> str:
    """Takes the place of Django's tag, so that no form can forget its number."""
    number = format_html('<input type="hidden" name="{}" value="{}">', FIELD, secrets.token_urlsafe(12))
    return mark_safe(CsrfTokenNode().render(context) + number)


def at_most_once(request: HttpRequest, act: Callable[[], HttpResponse]) -> HttpResponse:
    """A reply that leads nowhere, such as a form with errors, has done nothing, so that form may be sent again."""
    if FIELD not in request.POST:  # a script's request
        return act()
    key, deadline = _key(request), time.monotonic() + WAIT_SECONDS
    while not _claimed(key):
        if (first := Receipt.objects.filter(key=key).first()) and first.address:
            for level, text, is_markup in first.notices:  # the browser may never have read the first reply
                if text not in map(str, _waiting_notices(request)):
                    messages.add_message(request, level, mark_safe(text) if is_markup else text)
            return redirect(first.address)
        if time.monotonic() > deadline:
            messages.warning(
                request, _("This form was already sent. Check that it took effect before filling it in again.")
            )
            return redirect("home")
        time.sleep(0.1)
    receipt, address = Receipt.objects.filter(key=key), ""
    try:
        reply = act()
        address = reply.get("Location") or reply.get("Content-Location") or ""
        return reply
    finally:
        if address:
            notices = [
                (each.level, str(each), isinstance(each.message, SafeData)) for each in _waiting_notices(request)
            ]
            receipt.update(address=address, notices=notices)
        else:
            receipt.delete()


def purge() -> None:
    Receipt.objects.filter(at__lt=timezone.now() - KEPT).delete()


def _key(request: HttpRequest) -> str:
    """Without the passwords, of which not even a quick hash may be stored."""
    values = sorted((name, typed) for name, typed in request.POST.lists() if "password" not in name)
    files = sorted((name, each.name, each.size) for name in request.FILES for each in request.FILES.getlist(name))
    return hashlib.sha256(ascii([request.user.pk, request.get_full_path(), values, files]).encode()).hexdigest()


def _claimed(key: str) -> bool:
    try:
        with transaction.atomic():
            Receipt.objects.create(key=key)
    except IntegrityError:
        return False
    return True


def _waiting_notices(request: HttpRequest) -> list:
    store = messages.get_messages(request)
    notices = list(store)
    store.used = False  # type: ignore[union-attr]  # reading them would count as showing them
    return notices
