"""Values that no database can hold or look up are turned away before any view meets them."""

import re
from typing import Any

from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest
from django.utils.deprecation import MiddlewareMixin

from forexweb.display._text import is_storable

TOO_LONG = re.compile(r"\d{19,}")  # for a row's number, which has 63 bits


class ScreeningMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Any, args: Any, parts: dict[str, Any]) -> None:
        if any(TOO_LONG.fullmatch(str(part)) or not is_storable(part) for part in parts.values()):
            raise Http404
        # The API reads its own bodies, and checks them as it does.
        sent = [request.GET] if hasattr(view, "cls") else [request.GET, request.POST]
        if not is_storable([dict(each.lists()) for each in sent]):
            raise BadRequest("The request holds a character that is no text.")
