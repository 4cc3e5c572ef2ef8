"""Long lists, a page at a time. `display/paging.html` shows the way to the other pages."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest


def page_of(request: HttpRequest, items: Any, size: int = 50, name: str = "page") -> Page:
    """Each list on a web page has its own `name` in the address."""
    page: Any = Paginator(items, size).get_page(request.GET.get(name))

    def address(number: int) -> str:
        query = request.GET.copy()
        query[name] = str(number)
        return f"?{query.urlencode()}" + ("" if name == "page" else f"#{name}")

    page.name, page.previous_address, page.next_address = name, address(page.number - 1), address(page.number + 1)
    return page
