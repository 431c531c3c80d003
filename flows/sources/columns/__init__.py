"""Deciding what the demand's columns are. The values decide, and headings break ties.

A `sample` of all the files profiles each column. `roles` finds the date, product and quantity,
`prices` the money, and `leftovers` questions the rest. `detection` runs them in turn and ends in a
`mapping`; where the evidence leaves a choice, it also gives a question with a proposed answer.
"""
