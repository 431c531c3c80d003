"""Deciding what the demand's columns are. The values decide, and `headings` break ties.

The `lexicon` has their words. `joins` and `baskets` first give each line of a sale one whole row.
A `sample` of all the files profiles each column, and `evidence` measures one against another.
`detection` finds the `dates`, `products`, `quantities` and `prices`, questions the `leftovers`, and
ends in a `mapping`. Where the evidence leaves a choice, it adds a question and proposes an answer.
"""
