"""What every other package shares: errors, wording, and the types that pass between them."""
