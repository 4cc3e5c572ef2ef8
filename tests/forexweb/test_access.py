"""The role table, for every route. A route that is not listed here fails the test."""

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

OPEN = "anyone"
READ = {"manager", "analyst", "administrator"}
INSPECT = {"analyst", "administrator"}
ANALYSE = {"analyst"}
ADMINISTER = {"administrator"}
NOBODY = set()


def each(names, get, post, put=NOBODY, delete=NOBODY):
    return dict.fromkeys(names.split(), (get, post, put, delete))


ROUTES = {
    **each("sign-in sign-out set_language", OPEN, OPEN),
    **each("home report-current report report-file archive", READ, NOBODY),
    **each("account password", READ, READ),
    **each("token-revoke", NOBODY, READ),
    **each("runs run run-months run-detail run-rate-model run-spend-model run-spend-export backtest", INSPECT, NOBODY),
    **each("books import-original import-left-out history funds structures-export", INSPECT, NOBODY),
    **each("import", INSPECT, INSPECT),  # acting on an import then needs the right to its kind
    **each("backtests structures draft", INSPECT, ANALYSE),
    **each("run-sources api-study-sources", INSPECT, NOBODY),
    **each("payments hedges api-payment-list api-hedge-list", INSPECT, ANALYSE),
    **each("what-if hedging scenarios scenario api-scenario-list", ANALYSE, ANALYSE),
    **each("detach api-study-what-if api-study-reverse api-study-hedging api-study-optimise", NOBODY, ANALYSE),
    **each("api-payment-detail api-hedge-detail", INSPECT, NOBODY, delete=ANALYSE),
    **each("api-scenario-detail", ANALYSE, NOBODY, ANALYSE, ANALYSE),
    **each("run-new", ANALYSE, ANALYSE),
    **each("run-cancel run-pin backtest-cancel structure-unpin draft-prepare draft-publish", NOBODY, ANALYSE),
    **each("imports budget-rates", INSPECT, ADMINISTER),
    **each("users user policy fund fund-new category category-new", ADMINISTER, ADMINISTER),
    **each("health", OPEN, OPEN),
    **each("audit status", ADMINISTER, NOBODY),
    **each("user-password report-hold", NOBODY, ADMINISTER),
    **each("api-schema api-report-detail api-report-results api-report-analysis api-report-file", READ, NOBODY),
    **each("api-report-list", READ, ANALYSE),
    **each("api-run-detail api-run-results api-import-detail", INSPECT, NOBODY),
    **each("api-run-list", INSPECT, ANALYSE),
    **each("api-run-cancel", NOBODY, ANALYSE),
    **each("api-import-confirm api-import-withdraw", NOBODY, INSPECT),
    **each("api-import-list", INSPECT, INSPECT),
}


def routes(patterns=None):
    for pattern in patterns or get_resolver().url_patterns:
        yield from routes(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern]


def address(route):
    """With a number that nothing has, so that an allowed request changes nothing."""
    words = {"language": "en", "kind": "pdf"}
    return reverse(route.name, kwargs={name: words.get(name, 999_999) for name in route.pattern.regex.groupindex})


def refused(response):
    return response.status_code in (401, 403, 405) or response.get("Location", "").startswith("/sign-in/")


def test_every_route_is_listed():
    assert sorted(str(route.name) for route in routes()) == sorted(ROUTES)


@pytest.mark.parametrize("role", ["stranger", "no role", "manager", "analyst", "administrator"])
def test_each_role_gets_what_the_table_gives_it_and_no_more(sign_in, role):
    client = Client() if role == "stranger" else sign_in("someone", *{role} & READ)
    wrong = [
        (method, route.name)
        for route in routes()
        if ROUTES[route.name][0] != OPEN
        for method, allowed in zip(("GET", "POST", "PUT", "DELETE"), ROUTES[route.name], strict=True)
        if refused(client.generic(method, address(route))) == (role in allowed)
    ]
    assert wrong == []


def test_other_methods_are_refused_everywhere(sign_in):
    client = sign_in("someone", *READ)
    guarded = [route for route in routes() if ROUTES[route.name][0] != OPEN]
    for method in ("OPTIONS", "PATCH", "TRACE"):
        assert [route.name for route in guarded if not refused(client.generic(method, address(route)))] == []
