"""Publish: add the review to the store, wholly or not at all."""

from ...lookup.paper_grid import install_shipped
from ...sql import ReviewRecord, Store
from ..analysis import Analysis
from ..introductions.follow_up import reassessed
from ..progress import log
from ..tables import review_tables


def publish(analysis: Analysis, store: Store) -> ReviewRecord:
    tables = review_tables(analysis) | reassessed(store, analysis)
    for notice in install_shipped(store.lookup_folder):
        log.warning("%s", notice)
    return store.publish_review(tables)
