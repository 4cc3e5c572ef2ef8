"""The time that each page takes, the first time in a web process and again: python benchmarks/pages.py [ADDRESS...]

It reads the data folder in FOREX_DATA_DIR, and uses only what version 1.1.0 has. Each page is opened in a fork of a
process that has loaded the libraries and read nothing.
"""

import gc
import importlib
import json
import os
import pkgutil
import sys
import time

import django
from django.db import connection
from django.test import Client
from django.urls import URLPattern, get_resolver

SIGN_IN = "django.contrib.auth.backends.ModelBackend"
VIEWS = {
    "/books/history/": ["by=month", "by=currency", "by=fund", "by=fund_centre", "by=invoice", "currency=USD"],
    "/runs/<int:pk>/sources/": ["level=fund", "level=project"],
    "/backtests/<int:pk>/": ["ahead=whole"],
}
NOT_PAGES = ("/api/", "/sign-", "/language/")


def routes(patterns: list, prefix: str = "/") -> list[str]:
    return [
        route
        for each in patterns
        for path in [prefix + str(each.pattern)]
        for route in ([path] if isinstance(each, URLPattern) else routes(each.url_patterns, path))
    ]


def addresses() -> list[str]:
    """Every route that is a page, for the latest record of its kind, and for the first import of each kind."""
    from forexweb.accounts.models import User
    from forexweb.books.models import Category, Fund, Import, Project
    from forexweb.reports.models import Report
    from forexweb.runs.models import Backtest, Run
    from forexweb.studies.models import Costing

    models = {"/runs/": Run, "/reports/": Report, "/backtests/": Backtest, "/projects/costings/": Costing}
    models |= {
        "/books/projects/": Project,
        "/books/funds/": Fund,
        "/books/categories/": Category,
        "/admin/users/": User,
    }
    numbers = {
        prefix: model.objects.order_by("-pk").values_list("pk", flat=True)[:1] for prefix, model in models.items()
    }
    numbers["/books/imports/"] = dict(Import.objects.order_by("-pk").values_list("kind", "pk")).values()
    listed = []
    for route in routes(get_resolver().url_patterns):
        if route.endswith("/") and not route.startswith(NOT_PAGES) and not route.endswith("/original/"):
            prefix, numbered, rest = route.partition("<int:pk>")
            paths = [f"{prefix}{pk}{rest}" for pk in numbers.get(prefix, [])] if numbered else [route]
            listed += [path + query for path in paths for query in ["", *(f"?{each}" for each in VIEWS.get(route, []))]]
    return listed


def load_libraries() -> None:
    import riskcore

    for module in pkgutil.walk_packages(riskcore.__path__, "riskcore."):
        if ".compat" not in module.name:
            importlib.import_module(module.name)


def measure(client: Client, address: str) -> None:
    gc.collect()  # which also takes the memory over from the parent, at a cost that a server does not have
    times = []
    for _ in range(2):
        start = time.process_time()
        reply = client.get(address, follow=True)
        times.append(time.process_time() - start)
    if reply.status_code != 405:  # a button's address
        figures = {"address": address, "status": reply.status_code, "seconds": times, "bytes": len(reply.content)}
        print(json.dumps(figures), flush=True)


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "forexweb.settings"
    django.setup()
    from forexweb.accounts.models import User

    client = Client(HTTP_HOST="localhost", raise_request_exception=False)
    client.force_login(User.objects.get(username=os.environ.get("READER", "analyst")), SIGN_IN)
    client.get("/account/")
    load_libraries()
    for address in sys.argv[1:] or addresses():
        connection.close()
        if not (child := os.fork()):
            measure(client, address)
            os._exit(0)
        os.waitpid(child, 0)


if __name__ == "__main__":
    main()
