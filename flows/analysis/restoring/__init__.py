"""The demand behind monthly products' sales, for the `correct` step."""
