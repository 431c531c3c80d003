-- One row per group with its money and its verdicts, those that earn most first. $most of them.
select
    peer_group,
    count(*) as products,
    fsum(recommended_order) as recommended_order,
    fsum(expected_profit) as expected_profit,
    fsum(expected_waste_cost) as expected_waste_cost,
    fsum(expected_leftover) as expected_leftover,
    fsum(expected_lost_sales) as expected_lost_sales,
    count(*) filter (verdict = 'keep') as keep,
    count(*) filter (verdict = 'watch') as watch,
    count(*) filter (verdict = 'curtail') as curtail,
    count(*) filter (verdict = 'drop') as "drop",
    count(*) over () as total
from catalog
group by peer_group
order by fsum(expected_profit) desc nulls last, peer_group nulls last
limit $most
