"""One pair in depth, and planning a comparison."""
