import base64

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from forexweb.accounts import tokens
from tests.support import AS_OF, command, small_department, work


def script_of(client):
    return Client(headers={"Authorization": f"Bearer {tokens.issue(client.user, 'script')}"})


def test_a_script_imports_runs_publishes_and_downloads(administrator, analyst, manager):
    importer, modeller, reader = map(script_of, (administrator, analyst, manager))
    for kind, content in small_department().items():
        assert (
            modeller.post("/api/v1/imports/", {"kind": kind, "file": SimpleUploadedFile("a", content)}).status_code
            == 403
        )
        sent = importer.post("/api/v1/imports/", {"kind": kind, "file": SimpleUploadedFile("a.csv", content)}).json()
        work()
        assert importer.get(f"/api/v1/imports/{sent['id']}/").json()["rows_kept"] > 0

    number = modeller.post("/api/v1/runs/", {"as_of": AS_OF, "paths": 500}, "application/json").json()["id"]
    assert modeller.get(f"/api/v1/runs/{number}/results/").status_code == 409
    work()
    page = modeller.get(f"/api/v1/runs/{number}/results/", {"currency": "ALL", "page_size": 5}).json()
    assert (page["count"], len(page["results"])) == (6 * 4, 5)
    assert modeller.get(page["next"]).json()["results"] != page["results"]

    assert modeller.post("/api/v1/reports/", {"run": number}, "application/json").status_code == 201
    total = reader.get("/api/v1/reports/current/results/?fund=ALL&currency=ALL&period=ALL").json()["results"]
    assert [row["var"] for row in total] == [modeller.get(f"/api/v1/runs/{number}/").json()["var"]]
    assert reader.get("/api/v1/reports/current/analysis/").json()["outlook"]["year"] == 2021
    pdf = reader.get(f"/api/v1/reports/{number}/files/fr/pdf/", headers={"Accept": "application/pdf"})
    assert pdf.content.startswith(b"%PDF")


def test_excel_can_send_the_token_as_a_password(manager):
    basic = base64.b64encode(f"token:{tokens.issue(manager.user, 'Excel')}".encode()).decode()
    assert Client().get("/api/v1/reports/", headers={"Authorization": f"Basic {basic}"}).status_code == 200


@pytest.mark.parametrize(
    ("asked", "status", "reason"),
    [
        ({}, 400, "as_of"),
        ({"as_of": AS_OF, "months": 99}, 409, "months"),
        ({"as_of": AS_OF}, 409, "no foreign spending"),
    ],
)
def test_a_run_that_cannot_start_says_why(analyst, asked, status, reason):
    reply = analyst.post("/api/v1/runs/", asked, "application/json")
    assert (reply.status_code, reason in reply.text) == (status, True)


def test_the_schema_is_valid_openapi():
    assert "/api/v1/reports/{id}/results/" in command("spectacular", "--validate", "--fail-on-warn")
