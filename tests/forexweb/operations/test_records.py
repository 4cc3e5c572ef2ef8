import json
import logging
import sys

from cyclonedx.schema import SchemaVersion
from cyclonedx.validation.json import JsonStrictValidator

from forexweb._process.logs import Line
from tests.support import command


def test_the_list_of_components_is_valid_cyclonedx_and_holds_what_runs():
    printed = command("components")
    assert JsonStrictValidator(SchemaVersion.V1_6).validate_str(printed) is None
    names = {each["name"] for each in json.loads(printed)["components"]}
    assert {"django", "llvmlite", "redis", "psycopg-binary", "drf-spectacular-sidecar"} <= names
    assert not names & {"pytest", "ruff"}


def test_an_errors_words_stay_out_of_the_log():
    try:
        int("1,234,567.89")
    except ValueError as error:
        record = logging.LogRecord("any", logging.ERROR, "", 0, "It failed: %s", (error,), sys.exc_info())
    line = Line().format(record)
    assert (json.loads(line)["error"], "234,567" in line, "\n" in line) == ("ValueError", False, False)


def test_a_refused_token_is_a_security_event_without_the_token(client, db, caplog):
    caplog.set_level(logging.INFO, "forexweb")
    reply = client.get(
        "/api/v1/reports/?amount=7654321", headers={"Authorization": "Bearer x9", "X-Request-ID": "a" * 9}
    )
    lines = [json.loads(Line().format(each)) for each in caplog.records]
    assert (reply["X-Request-ID"], lines[-1]["event"]) == ("a" * 9, "not_authenticated")
    assert not any(secret in str(lines) for secret in ("x9", "7654321"))
