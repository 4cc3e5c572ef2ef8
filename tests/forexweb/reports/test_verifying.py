import pytest
from django.core.management import CommandError
from django.db import connection

from forexweb.reports.publishing import publish_run
from tests.support import command


@pytest.mark.parametrize(
    ("tampering", "finding"),
    [
        ("UPDATE reports_file SET content = substr(content, 2) WHERE name = 'fr.pdf'", "fr.pdf"),
        ("DELETE FROM runs_part WHERE name = 'inputs'", "run/inputs"),
        ("UPDATE runs_run SET seed = 2", "differ when recomputed"),
        ("UPDATE reports_report SET var = var * 1.01", "/var"),
    ],
)
def test_tampering_in_the_database_is_found(report, tampering, finding):
    with connection.cursor() as cursor:
        cursor.execute(tampering)
    with pytest.raises(CommandError, match=finding):
        command("verify_report", report.pk)


def test_a_report_is_verified_after_the_one_it_compares_with_is_gone(report, next_run):
    publish_run(next_run, None)
    report.run.delete()
    assert "intact" in command("verify_report", next_run.pk)
