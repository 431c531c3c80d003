"""What a user asks for. Each job reads the inputs, analyses them and hands on the result."""
