"""What a column's text means: dates, numbers and ids."""
