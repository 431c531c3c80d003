"""The review's steps. Each handles the whole catalog as arrays."""
