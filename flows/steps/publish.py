"""Publish: add the review to the store, wholly or not at all."""

from ...lookup.paper_grid import install_shipped
from ...sql import ReviewRecord, Store
from ..analysis import Analysis
from ..conclusion import model_reason, review_notices
from ..introductions.follow_up import reassessed
from ..progress import log
from ..tables import review_tables


def publish(analysis: Analysis, store: Store) -> ReviewRecord:
    for notice in (model_reason(analysis), *review_notices(analysis)):
        log.info("%s", notice)
    tables = review_tables(analysis) | reassessed(store, analysis)
    install_shipped(store.lookup_folder)
    return store.publish_review(tables)
