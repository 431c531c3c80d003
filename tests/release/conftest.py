import shutil
import tarfile

import pytest
from release.stores import RELEASE, STORE

from shelfrank.sql import Store


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(RELEASE / "stores.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(params=["shop", "magazines"])
def store(request, unpacked, tmp_path, monkeypatch):
    """A store as the release left it, in a working folder with its inputs and answers."""
    monkeypatch.chdir(shutil.copytree(unpacked / request.param, tmp_path / request.param))
    return Store(STORE)
