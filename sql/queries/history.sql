-- One product's ranks, order, chance and verdict in every review.
-- $product: The product's id.
-- $location = null: Only this shop.
select
    month,
    rank,
    rank_low,
    rank_high,
    recommended_order,
    recommended_chance,
    expected_profit,
    profitability,
    profitability_low,
    profitability_high,
    order_quantity,
    advice,
    is_target_assumed,
    location,
    verdict,
    profit_rank,
    profit_low,
    profit_high
from ranking_history
where product_id = $product::varchar and ($location::varchar is null or location = $location::varchar)
order by location, month
