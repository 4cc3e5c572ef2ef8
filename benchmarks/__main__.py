"""python -m benchmarks [NAME...]"""

import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path

import django

NAMES = [
    "rate_paths",
    "dated_run",
    "backtest",
    "studies",
    "ledger_import",
    "load",
    "interventions",
    "portfolio",
    "releases",
]


def processor() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if "model name" in line), platform.machine())


def main(folder: str) -> None:
    os.environ |= {"FOREX_DATA_DIR": folder, "DATABASE_URL": "", "REDIS_URL": ""}
    os.environ["DJANGO_SETTINGS_MODULE"] = "forexweb.settings"
    django.setup()
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    print(f"{processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, Python {platform.python_version()}")
    for name in sys.argv[1:] or NAMES:
        module = importlib.import_module(f"benchmarks.{name}")
        print(f"\n{name}: {module.__doc__.splitlines()[0]}")
        module.main()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
