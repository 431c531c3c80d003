"""The store's one error."""


class StoreError(Exception):
    """A store or a query that cannot be used. The message names the cause and the fix."""
