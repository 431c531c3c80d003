import re
import shutil
import tarfile

import pytest
from release.stores import RELEASES, STORE

from shelfrank.sql import Store, definitions

_LAST_COMMENT = re.compile(r"( +-- .*)\n\);")
_DELIVERIES = """-- One row per delivery.
create table deliveries (
    product_id varchar not null, -- The catalog's id.
    date date not null,          -- When it comes.
    lorries varchar[]            -- What brings it.
);
"""


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    for release in RELEASES:
        with tarfile.open(release / "stores.tar.xz") as archive:
            archive.extractall(folder, filter="data")
    return folder


@pytest.fixture
def schema(request, monkeypatch):
    """Today's, or as the next version may have it: with further columns and a further table."""
    texts = {folder: definitions._texts(folder) for folder in ("schema", "views")}
    if getattr(request, "param", "today's") == "grown":
        for name in ("ranking_history", "reviews", "fits", "introductions"):
            texts["schema"][name] = _LAST_COMMENT.sub(
                r",\1\n    colour varchar -- Its colour.\n);", texts["schema"][name]
            )
        texts["schema"]["deliveries"] = _DELIVERIES
    monkeypatch.setattr(definitions, "_texts", texts.get)
    definitions.definitions.cache_clear()
    yield
    definitions.definitions.cache_clear()


@pytest.fixture(params=["shop", "magazines", "deli"])
def store(request, schema, unpacked, tmp_path, monkeypatch):
    """A store as its release left it, in a working folder with its inputs and answers."""
    monkeypatch.chdir(shutil.copytree(unpacked / request.param, tmp_path / request.param))
    return Store(STORE)
