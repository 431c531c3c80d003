import itertools

import pytest
from support.catalogs import catalog_table, demand_table

from shelfrank.flows import review


@pytest.fixture(scope="session")
def reviewed(tmp_path_factory):
    """Reviews histories by id, in a new store unless one is named."""
    folder, numbers = tmp_path_factory.mktemp("stores"), itertools.count()

    def run(histories, columns=None, **settings):
        catalog = catalog_table(histories, **columns or {})
        settings.setdefault("store", folder / str(next(numbers)))
        return review(demand_table(histories), catalog, **settings)

    return run
