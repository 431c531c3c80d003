-- One row per group with its money and its advice, those that earn most first. $most of them.
select
    peer_group,
    count(*) as products,
    fsum(expected_profit) as expected_profit,
    fsum(expected_waste_cost) as expected_waste_cost,
    fsum(expected_leftover) as expected_leftover,
    fsum(expected_lost_sales) as expected_lost_sales,
    count(*) filter (advice = 'keep') as keep,
    count(*) filter (advice = 'watch') as watch,
    count(*) filter (advice = 'curtail') as curtail,
    count(*) over () as total
from rankings
group by peer_group
order by fsum(expected_profit) desc nulls last, peer_group nulls last
limit $most
