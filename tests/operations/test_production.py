import json
import re
import subprocess
import sys

from tests.operations.production import COMPOSE, LONG_RUN, RUN
from tests.servers import wait_for
from tests.system.installation import PROJECT, Installation


def test_the_compose_file_meets_its_schema_and_has_no_default_secret():
    line = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", "docker-compose.yml"]
    assert subprocess.run(line, cwd=PROJECT).returncode == 0
    assert set(re.findall(r"\$\{\w+(.{2})", (PROJECT / "docker-compose.yml").read_text())) == {":?"}
    assert all("healthcheck" in service for service in COMPOSE["services"].values())
    assert "\nUSER forex\n" in (PROJECT / "Dockerfile").read_text()


def test_the_main_job_goes_through_redis_and_two_workers_and_gives_sqlites_figures(site, tmp_path_factory):
    assert not site.healthy("worker")
    site.up_all()
    site.up("worker")
    wait_for(lambda: site.postgres.query("SELECT count(*) FROM jobs_pulse") == [(3,)])
    assert all(site.healthy(service) for service in ("web", "worker", "scheduler"))
    assert all(site.health().values())

    long_runs = [site.call("runs/", LONG_RUN)["id"] for _ in range(2)]
    wait_for(lambda: site.postgres.query("SELECT count(*) FROM runs_run WHERE status = 'running'") == [(2,)])
    for number in long_runs:
        site.call(f"runs/{number}/cancel/", {})

    with Installation(tmp_path_factory.mktemp("sqlite")) as sqlite:
        sqlite.import_small_department()
        expected = json.loads(sqlite.command("run_var", "--as-of", RUN["as_of"], "--paths", RUN["paths"], "--json"))
    for kind, number in (("rates", 1), ("ledger", 2), ("budget", 3)):
        site.call(f"imports/{number}/withdraw/", {})
        sent = site.upload(kind, (sqlite.folder / f"{kind}.csv").read_bytes())
        assert site.ended(f"imports/{sent['id']}/")["rows_kept"]
    number = site.ended(f"runs/{site.call('runs/', RUN)['id']}/")["id"]
    assert site.call(f"runs/{number}/results/?page_size=1000")["results"] == expected["rows"]


def test_a_backup_taken_while_serving_restores_into_an_empty_installation(site, tmp_path_factory):
    site.up_all()
    site.call("reports/", {"run": site.ended(f"runs/{site.call('runs/', RUN)['id']}/")["id"]})
    site.until(f"runs/{site.call('runs/', LONG_RUN)['id']}/", "running")
    site.command("backup", "now.zip")
    assert "already holds data" in site.run("restore", "now.zip").stderr

    content = (site.folder / "now.zip").read_bytes()
    with Installation(tmp_path_factory.mktemp("restored")) as restored:
        middle = len(content) // 2
        (restored.folder / "damaged.zip").write_bytes(content[:middle] + bytes(64) + content[middle + 64 :])
        assert "is damaged" in restored.run("restore", "damaged.zip").stderr
        restored.command("restore", site.folder / "now.zip")
        assert all("intact" in restored.command("verify_report", number) for number in (1, 2))
