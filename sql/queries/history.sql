-- One product's rank, chance and advice in every review.
-- $product: The product's id.
select
    month,
    rank,
    rank_low,
    rank_high,
    profitability,
    profitability_low,
    profitability_high,
    order_quantity,
    advice
from ranking_history
where product_id = $product::varchar
order by month
