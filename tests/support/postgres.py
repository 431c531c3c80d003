"""A real PostgreSQL server on loopback.

A test module gets the fixture with `from support.postgres import postgres  # noqa: F401`.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import quote

import pytest

from support.needs import missing
from support.processes import PATIENCE_SECONDS, free_port

USER = "analyst"
PASSWORD = "s3cret-Pa55"


class Postgres:
    def __init__(self, programs, folder):
        self._programs, self._folder = programs, folder
        # The server refuses to run as root.
        self._account = "nobody" if os.name == "posix" and os.geteuid() == 0 else None
        self.port = free_port()
        (folder / "password").write_text(PASSWORD)
        if self._account:
            for path in (folder, folder / "password"):
                shutil.chown(path, self._account)
        self._run(
            "initdb",
            "-U",
            USER,
            "--pwfile=password",
            "-A",
            "scram-sha-256",
            "-N",
            "-EUTF8",
            "--locale=C",
        )
        with (folder / "data" / "postgresql.conf").open("a") as settings:
            settings.write(
                f"listen_addresses = '127.0.0.1'\nport = {self.port}\n"
                "unix_socket_directories = ''\nfsync = off\n"
            )

    def url(self, database="postgres", *, user=USER, password=PASSWORD):
        return f"postgresql://{user}:{quote(password, safe='')}@127.0.0.1:{self.port}/{database}"

    def connect(self, database="postgres"):
        import psycopg

        return psycopg.connect(self.url(database), autocommit=True)

    def execute(self, sql, database="postgres"):
        """Run statements, and return the last one's rows if it has any."""
        with self.connect(database) as connection:
            cursor = connection.execute(sql)
            while cursor.nextset():
                pass
            return cursor.fetchall() if cursor.description else None

    def new_database(self):
        """The name of an empty database."""
        name = f"shop_{self.execute('select count(*) from pg_database')[0][0]}"
        self.execute(f"create database {name}")
        return name

    def start(self):
        self._run("pg_ctl", "start", "--wait", f"--timeout={PATIENCE_SECONDS}", "--log=server.log")

    def stop(self):
        if (self._folder / "data" / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--wait", f"--timeout={PATIENCE_SECONDS}", "--mode=fast")

    def _run(self, program, *arguments):
        log = self._folder / f"{program}.log"
        with log.open("w") as output:
            finished = subprocess.run(
                [self._programs / program, "-D", "data", *arguments],
                cwd=self._folder,
                user=self._account,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        assert finished.returncode == 0, log.read_text()


@pytest.fixture(scope="module")
def postgres():
    on_path = [Path(found).resolve()] if (found := shutil.which("initdb")) else []
    found = on_path or sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not found:
        missing("PostgreSQL's server programs are not installed")
    # Not under pytest's folder, which no other account may enter.
    with tempfile.TemporaryDirectory(prefix="shelfrank-postgres-") as folder:
        server = Postgres(found[-1].parent, Path(folder))
        try:
            server.start()
            yield server
        finally:
            server.stop()
