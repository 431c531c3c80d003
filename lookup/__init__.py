"""The precomputed grids: build, store, verify, interpolate."""
