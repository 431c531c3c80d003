"""The store and the SQL it runs."""
