-- The best products of each group, the ranks they could hold, and what to order.
-- $limit = 20: Most products a group.
-- $group = null: Only this group.
-- $location = null: Only this shop.
select
    peer_group,
    rank,
    rank_low,
    rank_high,
    product_id,
    name,
    recommended_order,
    recommended_chance,
    expected_profit,
    profitability,
    order_quantity,
    advice,
    is_target_assumed,
    location
from rankings
where
    rank <= $limit::bigint
    and ($group::varchar is null or peer_group = $group::varchar)
    and ($location::varchar is null or location = $location::varchar)
order by location, peer_group nulls last, rank
