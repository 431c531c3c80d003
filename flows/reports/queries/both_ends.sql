-- One row per product at either end of the ranking, $most in all, or the whole of a shorter one.
-- Groups take turns: every group's first comes before any group's second.
with group_sizes as (
    select peer_group, count(*) as group_size from rankings group by peer_group
),

top_end as (
    select product_id
    from rankings
    order by rank, profitability desc, capacity_index desc, product_id
    limit $most - $most // 2
),

bottom_end as (
    select product_id
    from rankings
    anti join top_end using (product_id)
    join group_sizes on rankings.peer_group is not distinct from group_sizes.peer_group
    order by group_size - rank, profitability, capacity_index, product_id
    limit $most // 2
)

select product_id
from rankings
where product_id in (from top_end union all from bottom_end)
order by peer_group nulls last, rank
