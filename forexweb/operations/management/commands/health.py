import socket
from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from forexweb._process.commands import ForexCommand
from forexweb.jobs import pulse
from forexweb.operations import processes


class Command(ForexCommand):
    help = "Succeed if this part is alive on this machine. For a container's health check."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("part", choices=processes.PARTS)
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, **options: Any) -> None:
        part = options["part"]
        if part == "web":
            alive = processes.answers("127.0.0.1", options["port"])
        else:
            alive = pulse.alive(part).filter(host=socket.gethostname()).exists()
        if not alive:
            raise CommandError(f"The {part} process is not answering.")
