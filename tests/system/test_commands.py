import os
import re
import signal
import socket

import pytest

from tests.system.installation import wait_for


def test_the_demo_prints_its_users_keeps_to_its_folder_and_stops_whole_on_ctrl_c(installation):
    installation.environment |= {"DATABASE_URL": "postgres:///real_books", "REDIS_URL": "redis://127.0.0.1:1"}
    demo = installation.serve("demo")
    assert re.findall(r"^  (\w+) +\S{12}$", installation.log.read_text(), re.M) == [
        "manager",
        "analyst",
        "administrator",
    ]
    assert [path.name for path in (installation.folder / "data").iterdir()] == ["demo"]

    os.killpg(demo.pid, signal.SIGINT)
    assert demo.wait(30) == 0

    def all_gone():
        try:
            os.killpg(demo.pid, 0)
        except ProcessLookupError:
            return True

    wait_for(all_gone, 20)
    assert "Traceback" not in installation.log.read_text()


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["run_var", "--as-of", "2021-03-31"], "no foreign spending"),
        (["read_extract", "ledger", "absent.csv"], "absent.csv"),
        (["add_user", "weak", "--role", "manager"], "too short"),
    ],
)
def test_a_command_that_refuses_says_why_without_a_traceback(installation, words, reason):
    done = installation.run(*words)
    assert (done.returncode, done.stdout) == (1, "")
    assert reason in done.stderr
    assert "Traceback" not in done.stderr


def test_serve_names_a_port_that_is_taken(installation):
    with socket.create_server(("127.0.0.1", installation.port)):
        assert "Choose another with --port" in installation.run("serve", "--port", installation.port).stderr


def test_read_extract_needs_no_database(installation):
    (installation.folder / "budget.csv").write_text("month,USD\n2021-04,1.25\n")
    installation.environment["DATABASE_URL"] = "postgres://127.0.0.1:1/absent"
    assert installation.command("read_extract", "budget", "budget.csv").startswith(
        "month,currency,rate\n2021-04,USD,1.25"
    )
