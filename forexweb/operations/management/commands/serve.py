import os
import socket
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection

from forexweb._process.commands import ForexCommand
from forexweb.jobs import file_broker
from forexweb.operations import processes


class Command(ForexCommand):
    help = "Migrate, then run the web server, a worker and the scheduler."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves other machines; set FOREX_URL too")
        parser.add_argument("--only", choices=processes.PARTS, help="run one part, as a container or service does")

    def handle(self, *args: Any, **options: Any) -> None:
        host, port, only = options["host"], options["port"], options["only"]
        if only in (None, "web"):
            _require_free(host, port)
            call_command("migrate", verbosity=0)
            processes.collect_static()
            self.prepare()
            connection.close()
        processes.leave_working_folder()
        if only:
            line = processes.command_line(only, host, port)
            os.execv(line[0], line)
        if not settings.REDIS_URL:
            file_broker.prepare()
        processes.supervise(host, port, lambda: self.announce(f"http://{host}:{port}/"))

    def prepare(self) -> None:
        """For a subclass: called once the database is ready."""

    def announce(self, address: str) -> None:
        self.stdout.write(f"FOREX is at {address} (Ctrl-C stops it)")
        self.stdout.flush()


def _require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port)).close()
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host}:{port}: {error}. Choose another with --port.") from error
