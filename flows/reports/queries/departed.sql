-- One row per product that was ranked last time and is not now. $most of them.
select product_id, previous.name, skipped.reason, count(*) over () as total
from previous_rankings as previous
anti join rankings using (product_id)
left join skipped using (product_id)
order by previous.shown_rank, product_id
limit $most
