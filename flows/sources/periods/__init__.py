"""Entries put on one `timeline`, and summed into the monthly `panel` and into `days`."""
