import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError

from forexweb._process.commands import ForexCommand
from forexweb.accounts.models import Role
from forexweb.accounts.users import add_user


class Command(ForexCommand):
    help = "Add a user. The password comes from a prompt, or from standard input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", action="append", required=True, choices=Role.values, help="repeat for several")
        parser.add_argument("--fund", action="append", default=[], help="limit a manager to this fund or category")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            user = add_user(options["name"], _read_password(), options["role"], funds=options["fund"])
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        self.stdout.write(f"Added {user.username}: {', '.join(user.roles)}.")


def _read_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass()
    if password != getpass("Password again: "):
        raise CommandError("The two passwords differ.")
    return password
