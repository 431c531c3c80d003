-- One row per verdict: its products, what they earn together, and the first $most to look at.
-- Of those that earn, the least likely come first. Of the others, the greatest losers and sellers.
select
    verdict,
    count(*) as count,
    fsum(expected_profit) as expected_profit,
    coalesce(min_by(
        product_id,
        (
            coalesce(expected_profit <= 0, false),
            if(expected_profit <= 0, expected_profit, profitability),
            if(expected_profit <= 0, -mean_demand, capacity_index),
            product_id
        ),
        $most
    ) filter (verdict <> 'keep'), []) as first_ids
from (select *, verdict(advice, expected_profit, warning_codes) as verdict from rankings)
group by verdict
