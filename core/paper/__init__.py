"""Su and Pearn's test, in the order of their paper.

independence            section 1: the assumption of independent demands
estimate_distribution   section 3.4
statistic               section 4: the hypotheses and W
statistic_distribution  section 4: the CDF and density of W
critical_value          section 5.1: c0, the p-value and the largest δ
multiple_comparisons    section 5.1, discussion: more than two products
sample_size             section 5.2: power and required months

The paper's Product II is the challenger a here, and its Product I the defender b.
"""
