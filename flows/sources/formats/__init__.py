"""One module for each way of keeping a table. Each gives a `Table` and interprets nothing."""
