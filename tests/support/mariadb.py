"""A real MariaDB server on loopback, for the MySQL driver.

A test module gets the fixture with `from support.mariadb import mariadb  # noqa: F401`.
"""

import os
import shutil
import subprocess
from contextlib import closing

import pytest

from support.needs import missing
from support.processes import free_port, running, wait_until

PASSWORD = "s3cret-Pa55"
_ACCOUNT = f"""
flush privileges;
create user analyst@'127.0.0.1' identified by '{PASSWORD}';
grant all on *.* to analyst@'127.0.0.1';
"""


class MariaDB:
    def __init__(self):
        self.port = free_port()

    def url(self, database, *, password=PASSWORD, scheme="mysql"):
        return f"{scheme}://analyst:{password}@127.0.0.1:{self.port}/{database}"

    def execute(self, sql, database=None):
        """Run statements that quote names as the standard does, and return the last one's rows."""
        import pymysql

        connection = pymysql.connect(
            host="127.0.0.1",
            port=self.port,
            user="analyst",
            password=PASSWORD,
            database=database,
            autocommit=True,
            sql_mode="ANSI_QUOTES",
            client_flag=pymysql.constants.CLIENT.MULTI_STATEMENTS,
        )
        with closing(connection), connection.cursor() as cursor:
            cursor.execute(sql)
            while cursor.nextset():
                pass
            return cursor.fetchall()

    def new_database(self):
        name = f"shop_{len(self.execute('show databases'))}"
        self.execute(f"create database {name} character set utf8mb4")
        return name


@pytest.fixture(scope="module")
def mariadb(tmp_path_factory):
    program = shutil.which("mariadbd") or shutil.which("mariadbd", path="/usr/sbin")
    if not (program and shutil.which("mariadb-install-db")):
        missing("MariaDB's server programs are not installed")
    folder, server = tmp_path_factory.mktemp("mariadb"), MariaDB()
    (folder / "account.sql").write_text(_ACCOUNT)
    options = ["--no-defaults", f"--datadir={folder}/data", "--innodb-log-file-size=4M"]
    options += ["--user=root"] if os.geteuid() == 0 else []
    subprocess.run(
        ["mariadb-install-db", *options, "--skip-test-db"], check=True, capture_output=True
    )
    options += ["--bind-address=127.0.0.1", f"--port={server.port}", "--skip-name-resolve"]
    options += ["--socket=socket", f"--init-file={folder}/account.sql"]
    log = folder / "server.log"
    with log.open("w") as output, running([program, *options], stderr=output) as process:
        wait_until(lambda: process.poll() is not None or "ready for connections" in log.read_text())
        assert process.poll() is None, log.read_text()
        yield server
