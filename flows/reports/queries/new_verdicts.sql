-- One row: how many products' verdict differs from the review before's, and how many are new to it.
select
    count(*) filter (rankings.verdict <> previous.verdict) as changed,
    count(*) filter (
        rankings.verdict <> previous.verdict and rankings.verdict in ('drop', 'curtail')
    ) as worsened,
    count(*) filter (previous.verdict is null) as newly_ranked
from rankings
left join previous_rankings as previous using (product_id)
