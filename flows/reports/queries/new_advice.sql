-- One row: how many products' advice differs from the review before's, and how many are new to it.
select
    count(*) filter (rankings.advice <> previous.advice) as changed,
    count(*) filter (rankings.advice = 'curtail' and previous.advice <> 'curtail') as curtailed,
    count(*) filter (previous.advice is null) as newly_ranked
from rankings
left join previous_rankings as previous using (product_id)
