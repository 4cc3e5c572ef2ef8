"""Settings for tests, kept away from any real installation. FOREX_TEST_DATABASE_URL chooses PostgreSQL."""

import atexit
import os
import shutil
import tempfile

for name in list(os.environ):
    if name == "REDIS_URL" or (name.startswith("FOREX_") and not name.startswith(("FOREX_TEST_", "FOREX_FORBID_"))):
        del os.environ[name]
os.environ["DATABASE_URL"] = os.environ.get("FOREX_TEST_DATABASE_URL", "")
os.environ["FOREX_DATA_DIR"] = tempfile.mkdtemp(prefix="forex-tests-")
atexit.register(shutil.rmtree, os.environ["FOREX_DATA_DIR"], ignore_errors=True)

from forexweb.settings import *  # noqa: E402, F403
from forexweb.settings import DATA_DIR, DATABASE_URL, DATABASES  # noqa: E402

if not DATABASE_URL:
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}  # a file, since jobs use threads
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
