"""One module for each way of keeping a table. Each gives a `RawTable` and interprets nothing."""
