"""The adaptive model: a chance of any sale, and a size whose level drifts and has a season."""
