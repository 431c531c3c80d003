-- The products of each group most likely to reach their target, the ranks they could hold, and what to order.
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
    location,
    verdict,
    profit_rank
from (select * exclude (verdict) from rankings)
join (select product_id as id, location as shop, verdict from verdicts)
    on product_id = id and location is not distinct from shop
where
    rank <= $limit::bigint
    and ($group::varchar is null or peer_group = $group::varchar)
    and ($location::varchar is null or location = $location::varchar)
order by location, peer_group nulls last, rank
