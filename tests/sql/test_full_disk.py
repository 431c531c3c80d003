"""Every command that writes says the same when there is no room, and leaves nothing behind."""

import shutil
from unittest.mock import patch

import pytest
from click.testing import CliRunner

from shelfrank.flows.cli.main import main

resource = pytest.importorskip("resource", reason="needs POSIX limits")


def run(command, room=None):
    """With `room`, the system refuses to let any file grow past that many bytes."""
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room or usual[0], usual[1]))
    try:
        with patch("sys.dont_write_bytecode", True):  # a cut-off .pyc would break later imports
            return CliRunner().invoke(main, command.split(), catch_exceptions=False)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reviewed")
    run(f"init {folder}")
    assert run(f"review --config {folder}/shelfrank.toml --store {folder}/store").exit_code == 0
    return folder


@pytest.mark.parametrize(
    "command",
    [
        "report --store store",
        "review --store store",
        "review --store store --method paper --alpha 0.01",
        "review --store first",
        "introduce II --store store",
        "store rebuild --store store",
        "lookup build --store store --method paper --alpha 0.01 --runner direct",
        "demo --runner direct",
        "init elsewhere",
    ],
)
def test_a_full_disk_gets_one_message_with_its_fix(command, reviewed, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(reviewed, tmp_path / "shop"))
    before = files_in(tmp_path / "shop" / "store")
    result = run(command, room=100)
    assert result.exit_code == 1
    assert result.stderr.count("Cannot write") == 1
    assert "Check the free space" in result.stderr
    assert files_in(tmp_path / "shop" / "store") == before
