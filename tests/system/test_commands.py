import socket

import pytest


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
