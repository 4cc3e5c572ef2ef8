"""The sample department, in the benchmarks' own database."""

from datetime import date
from functools import cache

from django.core.management import call_command

from forexweb.demo.department import import_sample


@cache
def sample_as_of() -> date:
    call_command("migrate", verbosity=0)
    return import_sample()
