"""This version beside earlier ones, which are taken from the git history. Each version uses its own defaults.

    python -m benchmarks.releases [--runs] [--reports] [--pages] [--sample] [--million] [--keep FOLDER]

Times are CPU seconds of a whole process, on all its threads. Memory is its peak.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks import ministry
from benchmarks.timing import show
from forexweb.demo.ledger import SHARES, generated_budget_rates, generated_ledger
from forexweb.demo.rates import ecb_rates

HERE = Path(__file__).parents[1]
COMMITS = {"1.0.0": "9cf8244", "1.1.0": "4132962"}
NOW = "now"
VARIANTS = {"bare": "without payments and hedges", "full": "with payments and hedges"}
PAGE_SECONDS = 0.5

# The child reports its own costs: what the system says of a child's memory includes the parent it was forked from.
COSTS = """
import atexit, django, io, os, statistics, sys, time
def report():
    peak = open("/proc/self/status").read().split("VmHWM:")[1].split()[0]
    print("\\n", globals().get("seconds") or sum(os.times()[:4]), int(peak) / 1000)
atexit.register(report)
os.environ["DJANGO_SETTINGS_MODULE"] = "forexweb.settings"
"""
# Version 1.1.0 refuses the ministry with its payments and hedges, which it counts as series.
LIFTED = "django.setup(); from forexweb.runs import limits; limits.MOST_SERIES = 10**6\n"
COMMAND = "from forexweb.cli import main; main()"
TODAY = """
django.setup()
from forexweb.jobs.execution import execute_here
from forexweb.reports import today
from forexweb.reports.models import Reading
Reading.objects.all().delete()
today.refresh()
execute_here(Reading.objects.get())
"""
WARM = """
django.setup()
from django.core.management import call_command
def once():
    start = time.process_time()
    call_command(*sys.argv[1:], stdout=io.StringIO(), stderr=io.StringIO())
    return time.process_time() - start
once()
seconds = statistics.median(once() for _ in range(5))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Installation:
    version: str
    code: Path
    data: Path

    def python(self, *words: object, **environment: str) -> str:
        environment |= {"PYTHONPATH": str(self.code), "FOREX_DATA_DIR": str(self.data)}
        command = [sys.executable, *map(str, words)]
        done = subprocess.run(command, env=os.environ | environment, cwd=self.code, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"This failed in version {self.version}: {command[2:]}\n{done.stderr[-3000:]}")
        return done.stdout

    def measure(self, *words: object, script: str = COMMAND) -> Cost:
        script = COSTS + (LIFTED if self.version == "1.1.0" else "") + script
        return Cost(*map(float, self.python("-c", script, *words).split()[-2:]))


class Bench:
    """What takes long to prepare is made once in `folder`, and a kept folder holds it for the next time."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.reported = cache(self._reported)

    def _once(self, name: str, make: Callable[[Path], object]) -> Path:
        if not (made := self.folder / name).exists():
            shutil.rmtree(draft := self.folder / f"{name}-unfinished", ignore_errors=True)
            make(draft)
            draft.rename(made)
        return made

    def code(self, version: str) -> Path:
        def extract(folder: Path) -> None:
            folder.mkdir()
            archive = subprocess.check_output(["git", "archive", COMMITS[version]], cwd=HERE)
            subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)

        return HERE if version == NOW else self._once(version, extract)

    def fresh(self, version: str, books: Path, purpose: str) -> Installation:
        """A copy of these books, upgraded to the version, whose kernels are compiled."""
        shutil.rmtree(data := self.folder / f"{purpose}-{version}-{books.name}", ignore_errors=True)
        installation = Installation(version, self.code(version), shutil.copytree(books, data))
        installation.measure("migrate")
        compile_kernels(version, installation.code, self.sample_books())
        return installation

    def ministry_files(self) -> Path:
        return self._once("files", ministry.write_files)

    def ministry_books(self, variant: str) -> Path:
        def load(data: Path) -> None:
            flags = ["--files", self.ministry_files(), *(["--no-commitments"] if variant == "bare" else [])]
            Installation("1.1.0", self.code("1.1.0"), data).python(ministry.__file__, data, *flags)

        return self._once(variant, load)

    def sample_books(self) -> Path:
        def load(data: Path) -> None:
            rates = ecb_rates(list(SHARES)).loc[: ministry.FIRST_AS_OF].round(4)
            months = pd.period_range(end=ministry.FIRST_AS_OF, periods=120, freq="M")
            data.mkdir()
            rates.to_csv(data / "rates.csv")
            generated_budget_rates(rates, pd.period_range(months[0], months[-1] + 12)).to_csv(data / "budget.csv")
            generated_ledger(rates, months).to_csv(data / "ledger.csv", index=False)
            for kind in ("rates", "budget", "ledger"):
                Installation("1.0.0", self.code("1.0.0"), data).measure("import_extract", kind, data / f"{kind}.csv")

        return self._once("sample", load)

    def _reported(self, version: str, variant: str) -> tuple[Installation, Cost]:
        """The ministry with two reports, and what it cost to publish the second."""
        installation = self.fresh(version, self.ministry_books(variant), "reports")
        for number, as_of in enumerate([ministry.FIRST_AS_OF, ministry.AS_OF], 1):
            installation.measure("run_var", "--as-of", as_of)
            cost = installation.measure("publish", number)
        return installation, cost


@cache
def compile_kernels(version: str, code: Path, books: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        installation = Installation(version, code, shutil.copytree(books, Path(scratch, "data")))
        installation.measure("migrate")
        installation.measure("run_var", "--as-of", ministry.FIRST_AS_OF, "--paths", 200)
        if version != "1.0.0":  # which has only its runs measured
            installation.measure("publish", 1)


def compare(what: str, then: Cost, now: Cost) -> None:
    times = f"{then.seconds:.1f} → {now.seconds:.1f} s, {now.seconds / then.seconds:.0%} of the time"
    show(what, f"{times}; {then.megabytes:.0f} → {now.megabytes:.0f} MB")


def runs(bench: Bench, variants: list[str]) -> None:
    """The ministry's runs, 1.1.0 → now. The limit on series that 1.1.0 would refuse them by is lifted."""
    for variant in variants:
        both = [bench.fresh(version, bench.ministry_books(variant), "runs") for version in ("1.1.0", NOW)]
        for months in (3, 12):
            words = ("run_var", "--as-of", ministry.AS_OF, "--months", months)
            compare(f"{months} months, {VARIANTS[variant]}", *(each.measure(*words) for each in both))
    later = ("import_extract", "rates", bench.ministry_files() / "later-rates.csv")
    compare("importing one more month of rates", *(each.measure(*later) for each in both))


def reports(bench: Bench, variants: list[str]) -> None:
    """The ministry's second report and Today's refresh, 1.1.0 → now, with the same limit lifted."""
    for variant in variants:
        both, costs = zip(*(bench.reported(version, variant) for version in ("1.1.0", NOW)), strict=True)
        compare(f"publishing the second report, {VARIANTS[variant]}", *costs)
        compare(f"Today's refresh, {VARIANTS[variant]}", *(each.measure(script=TODAY) for each in both))


def pages(bench: Bench, variants: list[str]) -> None:
    """Every page of the ministry after four imports of its schedule: the first time in a process, and the second."""

    def opened(installation: Installation, reader: str, *addresses: str) -> dict[str, dict]:
        printed = installation.python(HERE / "benchmarks/pages.py", *addresses, READER=reader)
        lines = [json.loads(line) for line in printed.splitlines() if line.startswith('{"address"')]
        return {line["address"]: line for line in lines if line["status"] not in (403, 404)}

    def described(page: dict) -> str:
        failure = "" if page["status"] == 200 else f", STATUS {page['status']}"
        return "{:.2f} s, then {:.2f} s, ".format(*page["seconds"]) + f"{page['bytes'] / 1000:.0f} kB{failure}"

    now, then = bench.reported(NOW, "full")[0], bench.fresh("1.1.0", bench.ministry_books("full"), "pages")
    now.measure("backtest", "--as-of", ministry.AS_OF, "--origins", 2, "--paths", 200, "--method", "calibrated")
    now.measure("run_var", "--as-of", ministry.AS_OF, "--months", 12)  # whose results are the largest
    schedule = pd.read_csv(bench.ministry_files() / "payments.csv")
    for revision in (1, 2, 3):  # the very same file would be known, and not stored again
        schedule.assign(amount=schedule["amount"] + revision).to_csv(file := bench.folder / "revised.csv", index=False)
        for installation in (then, now):
            installation.measure("import_extract", "payments", file)
    timed = opened(now, "analyst")
    for address, page in opened(then, "analyst", "/books/", "/books/payments/", "/books/history/").items():
        show(f"{address}, 1.1.0 → now", f"{described(page)} → {described(timed[address])}")
    timed |= {f"{address} for a limited manager": page for address, page in opened(now, "manager000").items()}
    slowest = sorted(timed, key=lambda address: (timed[address]["status"] == 200, -max(timed[address]["seconds"])))
    over = sum(max(page["seconds"]) > PAGE_SECONDS for page in timed.values())
    show(f"pages that take over {PAGE_SECONDS} s", f"{over} of {len(timed)}")
    for address in slowest[: max(over, 10)]:
        show(address, described(timed[address]))


def sample(bench: Bench, variants: list[str]) -> None:
    """The sample department's run in a warm process, 1.1.0 → now."""
    both = [bench.fresh(version, bench.sample_books(), "sample") for version in ("1.1.0", NOW)]
    for months in (3, 12):
        words = ("run_var", "--as-of", ministry.FIRST_AS_OF, "--months", months)
        compare(f"{months} months", *(each.measure(*words, script=WARM) for each in both))


def million(bench: Bench, variants: list[str]) -> None:
    """The sample department at a million paths over 12 months, 1.0.0 → now. Version 1.0.0 settles at month ends."""
    first, now = (bench.fresh(version, bench.sample_books(), "million") for version in ("1.0.0", NOW))
    words = ("run_var", "--as-of", ministry.FIRST_AS_OF, "--months", 12, "--paths", 1_000_000)
    then = first.measure(*words)
    compare("now with each payment on its day, the default", then, now.measure(*words))
    compare("both at month ends", then, now.measure(*words, "--settlement", "end"))


PARTS = [runs, reports, pages, sample, million]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Without a part's flag, every part is run.")
    for part in PARTS:
        parser.add_argument(f"--{part.__name__}", action="store_true", help=part.__doc__)
    parser.add_argument("--only", choices=VARIANTS, help="for runs and reports: without commitments, or with them")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the prepared books there, for the next time")
    options = parser.parse_args(arguments or [])
    with tempfile.TemporaryDirectory() as scratch:
        (folder := (options.keep or Path(scratch)).resolve()).mkdir(exist_ok=True)
        bench = Bench(folder)
        for part in [part for part in PARTS if getattr(options, part.__name__)] or PARTS:
            print(f" {part.__doc__}", flush=True)
            part(bench, [options.only] if options.only else list(VARIANTS))


if __name__ == "__main__":
    main(sys.argv[1:])
