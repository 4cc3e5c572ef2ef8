"""Settings read from the environment, each checked as it is read."""

import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured


def text(name: str, default: str = "", pattern: str = ".*", expected: str = "") -> str:
    value = os.environ.get(name, "").strip() or default
    if value and not re.fullmatch(pattern, value):
        raise ImproperlyConfigured(f"{name} must be {expected}, not {value!r}.")
    return value


def number(name: str, default: int) -> int:
    return int(text(name, str(default), r"[1-9]\d*", "a whole number above zero"))


def flag(name: str) -> bool:
    return text(name, "0", "(?i)0|1|true|false", "1 or 0").lower() in ("1", "true")


def private_folder(path: Path) -> Path:
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"FOREX_DATA_DIR: {path} cannot be made: {error.strerror}.") from error
    return path


def stored_secret(path: Path) -> str:
    """The key kept at `path`, made on first use. Linking a finished file lets processes start at the same time."""
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text()
