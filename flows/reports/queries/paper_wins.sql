-- One row per win under the paper's method among the shown products, by their places in the page.
select a.place as winner, b.place as loser
from paper_comparisons
join shown as a on product_a = a.product_id
join shown as b on product_b = b.product_id
where is_significant
