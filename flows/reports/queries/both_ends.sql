-- One row per product at either end of the ranking, $most in all, or the whole of a shorter one.
-- Groups take turns: every group's first comes before any group's second.
with group_sizes as (
    select peer_group, count(*) as group_size from rankings group by peer_group
),

top_end as (
    select product_id
    from rankings
    order by shown_rank, profitability desc, capacity_index desc, product_id
    limit $most - $most // 2
),

lowest as (
    select product_id, group_size - shown_rank as places_above_last, profitability, capacity_index
    from rankings
    left join group_sizes on rankings.peer_group is not distinct from group_sizes.peer_group
    order by places_above_last, profitability, capacity_index, product_id
    limit $most
),

bottom_end as (
    select product_id
    from lowest
    anti join top_end using (product_id)
    order by places_above_last, profitability, capacity_index, product_id
    limit $most // 2
)

select product_id from (from top_end union all from bottom_end)
