"""A new password or token. It is shown for a few minutes, so that a reload or a change of language does not lose it."""

import base64
import json
import secrets
from typing import Any

from cryptography.fernet import Fernet, InvalidToken
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.urls import reverse
from django.utils.crypto import salted_hmac

from forexweb.accounts.models import Receipt

SECONDS = 300


def hand_over(request: HttpRequest, **facts: Any) -> HttpResponse:
    """The page that shows these facts, which also has an address of its own."""
    sealed = _seal(request).encrypt(json.dumps(facts).encode()).decode()
    receipt = Receipt.objects.create(key=secrets.token_hex(32), sealed=sealed)
    address = reverse("handover", args=[receipt.key])
    reply = render(request, "accounts/handover.html", facts | {"own_address": address})
    reply["Content-Location"] = address
    return reply


def handed_over(request: HttpRequest, key: str) -> dict[str, Any]:
    """Nothing once the time is up, or for anyone else."""
    sealed = Receipt.objects.filter(key=key).values_list("sealed", flat=True).first() or ""
    try:
        return json.loads(_seal(request).decrypt(sealed, SECONDS))
    except InvalidToken:
        return {}


def _seal(request: HttpRequest) -> Fernet:
    """Part of the key is a cookie that is never stored, so neither the database nor a backup reveals the secret."""
    get_token(request)
    key = salted_hmac("handover", f"{request.user.pk} {request.META['CSRF_COOKIE']}", algorithm="sha256").digest()
    return Fernet(base64.urlsafe_b64encode(key))
