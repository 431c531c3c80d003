"""Statistics on arrays: costs, profitability, demand models, checks, tests and ranks."""
