"""The regression models: a normal demand around a level, a trend and a season."""
