"""A whole installation in processes of its own."""

import os
import subprocess
import sys
from pathlib import Path

from tests.servers import free_port, kill, wait_for
from tests.support import PASSWORD, small_department

PROJECT = Path(__file__).parents[2]


class Installation:
    def __init__(self, folder, program=(sys.executable, PROJECT / "manage.py"), **environment):
        self.folder, self.program, self.processes = folder, program, []
        self.port = free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        self.log = folder / "log"
        inherited = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
        self.environment = inherited | {"FOREX_DATA_DIR": str(folder / "data"), "DATABASE_URL": ""} | environment

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            kill(process)
        if self.log.exists():
            print(self.log.read_text())  # pytest shows it if the test failed

    def run(self, *words, stdin=""):
        line = [*self.program, *map(str, words)]
        return subprocess.run(line, env=self.environment, cwd=self.folder, input=stdin, capture_output=True, text=True)

    def command(self, *words, stdin=""):
        done = self.run(*words, stdin=stdin)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self, *words, **environment):
        with self.log.open("a") as log:
            line = [*self.program, *map(str, words)]
            process = subprocess.Popen(
                line,
                env=self.environment | environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def serve(self, command="serve"):
        process = self.start(command, "--port", self.port)
        wait_for(lambda: self.address in self.log.read_text() or process.poll() is not None, 180)
        assert process.poll() is None, self.log.read_text()
        return process

    def add_user(self, name, *roles):
        self.command("add_user", name, *(f"--role={role}" for role in roles), stdin=PASSWORD)

    def import_small_department(self):
        for kind, content in small_department().items():
            (self.folder / f"{kind}.csv").write_bytes(content)
            self.command("import_extract", kind, f"{kind}.csv")
