"""From a catalog and its demand to results. Nothing here reads an input or publishes."""
