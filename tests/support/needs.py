"""What a test does when the machine lacks a server or a browser."""

import os

import pytest


def missing(reason):
    """Skip on a user's machine. Fail in CI, which installs everything."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)
