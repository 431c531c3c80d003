"""New products against the incumbents."""
