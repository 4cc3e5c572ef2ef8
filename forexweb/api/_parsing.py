from typing import Any

from django.utils.translation import gettext as _
from rest_framework import parsers
from rest_framework.exceptions import ParseError

from forexweb.display._text import is_storable


class JSONParser(parsers.JSONParser):
    def parse(self, *given: Any, **options: Any) -> Any:
        try:
            if is_storable(body := super().parse(*given, **options)):
                return body
        except RecursionError:
            pass
        raise ParseError(_("The body holds a character that is no text, or is nested too deeply."))
