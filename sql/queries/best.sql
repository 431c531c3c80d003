-- The best products of each group, and the ranks they could hold.
-- $limit = 20: Most products a group.
-- $group = null: Only this group.
select
    peer_group,
    rank,
    rank_low,
    rank_high,
    product_id,
    name,
    profitability,
    order_quantity,
    advice
from rankings
where rank <= $limit::bigint and ($group::varchar is null or peer_group = $group::varchar)
order by peer_group nulls last, rank
