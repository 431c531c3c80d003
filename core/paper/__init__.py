"""Su and Pearn's test, sections 3.4 to 5 of the paper."""
