"""Defaults that Prefect reads on import, so import this first. The user's own values win."""

import os

DEFAULTS = {
    # Prefect sends usage data unless told not to.
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "true",
    # A temporary server misses the default of 20 s on a fresh or busy machine.
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "600",
    # Beside a large review, a server's database can miss its defaults of 5 and 10 s.
    "PREFECT_SERVER_DATABASE_CONNECTION_TIMEOUT": "60",
    "PREFECT_SERVER_DATABASE_TIMEOUT": "60",
}

for _name, _value in DEFAULTS.items():
    os.environ.setdefault(_name, _value)
