import pytest

from tests.operations.production import Production
from tests.servers import Postgres, Redis
from tests.system.installation import Installation


@pytest.fixture(scope="session")
def backup(tmp_path_factory):
    """Of a small department with one published report, run 1, and a user with every role and a token."""
    with Installation(tmp_path_factory.mktemp("original")) as original:
        original.import_small_department()
        original.add_user("operator", "analyst", "administrator")
        original.command("run_var", "--as-of", "2020-12-31", "--paths", 2000)
        original.command("publish", 1)
        script = "from forexweb.accounts.tokens import issue; print(issue(User.objects.get(), 'tests'))"
        token = original.command("shell", "-v0", "-c", script).strip()
        original.command("backup", "backup.zip")
    return original.folder / "backup.zip", token


@pytest.fixture
def site(tmp_path, backup):
    with Postgres() as postgres, Redis() as redis, Production(tmp_path, postgres, redis, backup[1]) as production:
        production.command("restore", backup[0])
        yield production
