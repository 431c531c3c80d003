-- The products whose leftovers will cost most, under the recommended orders.
-- $limit = 20: Most products.
-- $group = null: Only this group.
-- $location = null: Only this shop.
select
    peer_group,
    product_id,
    name,
    recommended_order,
    expected_leftover,
    expected_leftover / recommended_order as leftover_share,
    expected_waste_cost,
    expected_profit,
    (select currency from reviews order by month desc, review_id desc limit 1) as currency,
    location
from verdicts
where
    recommended_order > 0
    and ($group::varchar is null or peer_group = $group::varchar)
    and ($location::varchar is null or location = $location::varchar)
order by expected_waste_cost desc, product_id, location
limit $limit::bigint
