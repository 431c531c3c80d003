-- Each group's size, its counts of advice and its leader.
-- could_be_best counts the products that nothing in the group significantly beats.
select
    peer_group,
    count(*) as products,
    count(*) filter (advice = 'keep') as keep,
    count(*) filter (advice = 'watch') as watch,
    count(*) filter (advice = 'curtail') as curtail,
    median(profitability) as median_profitability,
    arg_min(product_id, rank) as leader,
    count(*) filter (beaten_by = 0) as could_be_best
from rankings
group by peer_group
order by peer_group nulls last
