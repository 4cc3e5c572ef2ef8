import re
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from forexweb import __version__
from forexweb.demo.rates import ecb_rates
from tests.support import LEDGER_HEAD, PASSWORD


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["run_var", "--as-of", "2021-03-31"], "no foreign spending"),
        (["read_extract", "ledger", "absent.csv"], "absent.csv"),
        (["add_user", "weak", "--role", "manager"], "too short"),
        (["backup", "empty.zip"], "nothing to back up"),
    ],
)
def test_a_command_that_refuses_says_why_without_a_traceback(installation, words, reason):
    done = installation.run(*words)
    assert (done.returncode, done.stdout) == (1, "")
    assert reason in done.stderr
    assert "Traceback" not in done.stderr


def test_the_version_and_the_help_are_the_products_own(installation):
    assert installation.command("--version") == f"{__version__}\n"
    commands = re.findall(r"^  (\w+)", installation.command("--help"), re.M)
    assert ("run_var" in commands, "flush" in commands) == (True, False)


def test_serve_names_a_port_that_is_taken(installation):
    with socket.create_server(("127.0.0.1", installation.port)):
        assert "Choose another with --port" in installation.run("serve", "--port", installation.port).stderr


def test_the_file_broker_keeps_a_waiting_message_across_a_restart_and_forgets_a_delivered_one(installation):
    def messages_after(step):
        script = "from forexweb.jobs import file_broker as f; f.prepare(); "
        installation.command("shell", "-c", f"{script}queue = f.app.connection().SimpleQueue('test'); {step}")
        with closing(sqlite3.connect(installation.folder / "data/broker.sqlite3")) as broker:
            return broker.execute("SELECT count(*) FROM kombu_message").fetchone()[0]

    assert messages_after("queue.put('first'); queue.put('second')") == 2
    assert messages_after("queue.get_nowait().ack()") == 1


def test_a_database_from_an_earlier_version_can_be_backed_up_before_it_is_migrated(installation):
    installation.add_user("keeper", "analyst")
    installation.command("migrate", "studies", "zero")
    assert "earlier version" in installation.run("purge_reports").stderr
    installation.command("backup", "old.zip")
    installation.environment["FOREX_DATA_DIR"] += "-restored"
    installation.command("restore", "old.zip")
    assert "already exists" in installation.run("add_user", "keeper", "--role", "analyst", stdin=PASSWORD).stderr


def test_read_extract_needs_no_database(installation):
    (installation.folder / "budget.csv").write_text("month,USD\n2021-04,1.25\n")
    installation.environment["DATABASE_URL"] = "postgres://127.0.0.1:1/absent"
    assert installation.command("read_extract", "budget", "budget.csv").startswith(
        "month,currency,rate\n2021-04,USD,1.25"
    )


def test_production_settings_pass_djangos_deployment_check(installation):
    installation.environment |= {"FOREX_URL": "https://forex.example.org"}
    assert "no issues" in installation.command("check", "--deploy", "--fail-level", "WARNING")


@pytest.mark.parametrize(
    ("name", "value"), [("FOREX_SECRET_KEY", "short"), ("DATABASE_URL", "nonsense"), ("FOREX_TIME_ZONE", "Mars")]
)
def test_a_bad_setting_is_named_and_its_value_kept_out_of_the_log(installation, name, value):
    installation.environment[name] = value
    done = installation.run("purge_reports")
    assert (done.returncode, done.stderr.startswith(f"{name} must be"), value in done.stderr) == (1, True, False)


def test_the_mathematics_loads_no_django():
    script = "import riskcore, sys; print([name for name in sys.modules if name.startswith(('django', 'forexweb'))])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_another_home_currency_and_fiscal_year_reach_the_books_and_the_report(installation):
    installation.environment |= {"FOREX_HOME_CURRENCY": "GBP", "FOREX_FIRST_MONTH": "1"}
    rates = ecb_rates(["GBP", "CAD"]).loc["2019":"2020"]
    (installation.folder / "rates").write_text((1 / rates[["GBP"]]).round(4).rename(columns={"GBP": "CAD"}).to_csv())
    (installation.folder / "budget").write_text(
        "month,CAD\n" + "".join(f"2020-{month:02},0.5800\n" for month in range(1, 13))
    )
    (installation.folder / "ledger").write_text(
        LEDGER_HEAD
        + "".join(f"2020,{month},KR,2020-{month:02}-15,L101,CAD,1000000.00,590000.00\n" for month in range(1, 10))
    )
    for kind in ("rates", "budget", "ledger"):
        installation.command("import_extract", kind, kind)
    assert re.search(
        r"£[\d,]+ over budget from October to December 2020", installation.command("run_var", "--as-of", "2020-09-30")
    )
    installation.command("publish", 1)
    script = "r = Report.objects.get(); print(r.fiscal_year, r.quarter, "
    script += "round(r.load('figures')['outlook']['total']['realized']))"
    assert installation.command("shell", "-v0", "-c", script) == "2020 3 -90000\n"
