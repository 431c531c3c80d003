import sqlite3
import subprocess
import sys
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import duckdb
import pytest
from support import exports
from support.exports import assert_is_the_shop
from support.mariadb import mariadb  # noqa: F401
from support.postgres import PASSWORD, postgres  # noqa: F401

from shelfrank.flows import InputError, review
from shelfrank.flows.base.errors import SourceUnavailableError
from shelfrank.flows.settings import Settings
from shelfrank.flows.settings.secrets import redact
from shelfrank.flows.sources import read_inputs

SALES = (
    'create table "Sales 100%" (sku text, month date, qty numeric(12, 2));'
    'insert into "Sales 100%" values '
    + ",".join(f"('{sku}', '{month}-01', {qty})" for sku, month, qty in exports.rows())
)
PRICES = (
    "create table prices (sku text, price real, cost real); insert into prices values "
    + ",".join(f"('{sku}', 4, 1)" for sku in exports.SALES)
)


@pytest.fixture
def server(request):
    return request.getfixturevalue("postgres")


@pytest.fixture(params=["sqlite", "duckdb", "postgres", "mariadb"])
def database(request, tmp_path):
    """Its location, and a function that runs SQL on it."""
    if request.param in ("postgres", "mariadb"):
        server = request.getfixturevalue(request.param)
        name = server.new_database()
        return server.url(name), lambda sql: server.execute(sql, name)
    path = tmp_path / "it's a shop #1.db"

    def run(sql):
        is_sqlite = request.param == "sqlite"
        with closing((sqlite3 if is_sqlite else duckdb).connect(str(path))) as connection:
            (connection.executescript if is_sqlite else connection.execute)(sql)

    return str(path), run


def read(tmp_path, location, **options):
    options.setdefault("catalog", exports.save(tmp_path / "catalog.csv", exports.CATALOG))
    return read_inputs(Settings(demand=location, **options))


def spelled_for(location, query):
    return query.replace('"', "`") if location.startswith("mysql") else query


def test_one_table_needs_no_option_and_two_do(tmp_path, database):
    location, run = database
    run(SALES)
    assert_is_the_shop(read(tmp_path, location))
    run(PRICES)
    with pytest.raises(
        InputError, match=r"'Sales 100%' and 'prices'\. Name one with --demand-table"
    ):
        read(tmp_path, location)
    tables = {"demand_table": "Sales 100%", "catalog_table": "PRICES"}
    assert_is_the_shop(read(tmp_path, location, catalog=location, **tables))
    with pytest.raises(InputError, match="has no table 'orders'"):
        read(tmp_path, location, demand_table="orders")


def test_a_query_is_run_as_written(tmp_path, database):
    location, run = database
    run(SALES)
    query = spelled_for(location, """select * from "Sales 100%" where sku not like '%:x%'; """)
    assert_is_the_shop(read(tmp_path, location, demand_query=query))
    with pytest.raises(InputError, match=r"Cannot read .*nothing"):
        read(tmp_path, location, demand_query=query.replace("*", "nothing_here"))


@pytest.mark.parametrize(
    "query",
    [
        'delete from "Sales 100%"',
        'delete from "Sales 100%" returning *',
        'drop table "Sales 100%"',
        'select 1; commit; delete from "Sales 100%"; commit',
    ],
)
def test_a_query_cannot_change_the_source(tmp_path, database, query):
    location, run = database
    run(SALES)
    with pytest.raises(InputError):
        read(tmp_path, location, demand_query=spelled_for(location, query))
    assert_is_the_shop(read(tmp_path, location))


def test_a_sqlite_url_to_no_file_creates_none(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read(tmp_path, f"sqlite:///{tmp_path}/none.db")
    assert not (tmp_path / "none.db").exists()


def test_a_duckdb_file_that_is_being_written_is_worth_a_retry(tmp_path):
    path = tmp_path / "shop.duckdb"
    hold = (
        "import duckdb, sys; c = duckdb.connect(sys.argv[1]); print(flush=True); sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold, path], **pipes) as writer:
        writer.stdout.readline()
        with pytest.raises(SourceUnavailableError):
            read(tmp_path, path)


def test_postgres_is_read_only_and_streamed(tmp_path, server):
    query = """
        select 'Bagel' as sku, date '2024-01-01' as month, 1 as qty from generate_series(1, 45000)
        where current_setting('transaction_read_only') = 'on' and exists (select from pg_cursors)
    """
    assert exports.histories(read(tmp_path, server.url(), demand_query=query))["Bagel"] == [45_000]


def test_postgres_table_in_another_schema(tmp_path, server):
    name = server.new_database()
    server.execute(f"create schema till; set search_path = till; {SALES}", name)
    url = server.url(name).replace("postgresql:", "postgres:")
    assert_is_the_shop(read(tmp_path, url, demand_table="till.Sales 100%"))


def test_postgres_materialized_view(tmp_path, server):
    name = server.new_database()
    server.execute(f'{SALES}; create materialized view demand as table "Sales 100%"', name)
    assert_is_the_shop(read(tmp_path, server.url(name)))
    assert_is_the_shop(read(tmp_path, server.url(name), demand_table="demand"))


def test_mariadb_by_either_name_with_its_own_types(tmp_path, mariadb):  # noqa: F811
    mariadb.execute(
        "create table sales (sku varbinary(9), sold_at datetime, qty int unsigned);"
        "insert into sales select 'Bagel', '2024-01-01', 1 from seq_1_to_25000",
        name := mariadb.new_database(),
    )
    for scheme in ("mysql", "mariadb"):
        inputs = read(tmp_path, mariadb.url(name, scheme=scheme))
        assert exports.histories(inputs)["Bagel"] == [25_000]


def test_mariadb_tells_a_bad_password_from_a_lost_connection(tmp_path, mariadb):  # noqa: F811
    name = mariadb.new_database()
    url = mariadb.url(name, password="wrong-Pa55")
    with pytest.raises(InputError, match=r"Cannot connect .*Access denied") as raised:
        read(tmp_path, url)
    assert "Pa55" not in "".join(traceback.format_exception(raised.value))
    with pytest.raises(SourceUnavailableError):
        read(tmp_path, mariadb.url(name), demand_query="kill connection_id()")


def test_mariadb_timestamps_in_the_shop_s_zone(tmp_path, mariadb):  # noqa: F811
    mariadb.execute(
        "set time_zone = '+00:00'; create table sales (sku text, sold_at timestamp, qty int);"
        "insert into sales values ('Bagel', '2024-02-01 03:30', 1)",
        name := mariadb.new_database(),
    )
    assert exports.span(read(tmp_path, mariadb.url(name), timezone="UTC"))[0] == "2024-02"
    in_new_york = read(tmp_path, mariadb.url(name), timezone="America/New_York")
    assert exports.span(in_new_york)[0] == "2024-01"


def test_a_password_with_unescaped_punctuation_works(tmp_path, server):
    name = server.new_database()
    server.execute(f"create role clerk login superuser password 'p@ss/w?rd:#1'; {SALES}", name)
    inputs = read(tmp_path, f"postgresql://clerk:p@ss/w?rd:#1@127.0.0.1:{server.port}/{name}")
    assert_is_the_shop(inputs)
    assert "clerk:***@127.0.0.1" in exports.notices(inputs) and "w?rd" not in exports.notices(
        inputs
    )


def test_a_bad_password_is_neither_retried_nor_shown(tmp_path, server):
    url = server.url(password="wrong-Pa55")
    with pytest.raises(InputError, match="password authentication failed") as raised:
        read(tmp_path, url)
    assert "Pa55" not in "".join(traceback.format_exception(raised.value))


def test_a_stopped_server_is_worth_a_retry(tmp_path, server):
    server.stop()
    try:
        with pytest.raises(SourceUnavailableError) as raised:
            read(tmp_path, server.url())
    finally:
        server.start()
    assert PASSWORD not in str(raised.value)


def test_a_review_survives_a_dropped_connection_and_stores_no_password(tmp_path, server):
    name = server.new_database()
    server.execute(f"{SALES}; {PRICES}", name)
    url, store = server.url(name), tmp_path / "store"
    options = {"demand_table": "Sales 100%", "catalog_table": "prices", "target_profit": 30}
    end_waiting_reader = """
        select pg_terminate_backend(pid) from pg_stat_activity where wait_event_type = 'Lock'
    """
    with ThreadPoolExecutor(1) as pool:
        with server.connect(name) as holder, holder.transaction():
            holder.execute('lock table "Sales 100%"')
            running = pool.submit(review, url, url, store=store, runner="direct", **options)
            while not (was_dropped := server.execute(end_waiting_reader)) and not running.done():
                time.sleep(0.05)
        assert len(running.result().table("rankings")) == 3
    assert was_dropped
    stored = [path for path in store.rglob("*") if path.is_file()]
    assert PASSWORD not in str(running.result().summary)
    assert not any(PASSWORD.encode() in path.read_bytes() for path in stored)


@pytest.mark.parametrize(("scheme", "driver"), [("postgresql", "psycopg"), ("mysql", "pymysql")])
def test_a_missing_driver_names_its_install_command(tmp_path, monkeypatch, scheme, driver):
    monkeypatch.setitem(sys.modules, driver, None)
    with pytest.raises(InputError, match=f'-m pip install "{driver}.*>='):
        read(tmp_path, f"{scheme}://clerk:secret@shop.invalid/sales")


@pytest.mark.parametrize(
    ("location", "shown"),
    [
        ("postgresql://me:hunter2@db/shop", "postgresql://me:***@db/shop"),
        ("postgresql://me:hun@ter/2?@db:5432/shop", "postgresql://me:***@db:5432/shop"),
        ("postgresql://me@tenant:hunter2@db/shop", "postgresql://me@tenant:***@db/shop"),
        ("postgresql://db:5432/shop?password=hun@ter2", "postgresql://db:***"),
        ("postgresql://db:5432/shop?password=hunter2", "postgresql://db:5432/shop"),
        ("postgresql://me:hun;pwd=ter2@db/shop", "postgresql://me:***"),
        ("postgresql:/me:hunter2@db/shop", "postgresql:/me:***@db/shop"),
        ("host=db password=hunter2", "host=db password=***"),
        ("C:/sales/me@shop?.csv", "C:/sales/me@shop?.csv"),
    ],
)
def test_redaction(location, shown):
    assert redact(location) == shown
