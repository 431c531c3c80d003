"""New products against the incumbents of their groups."""
