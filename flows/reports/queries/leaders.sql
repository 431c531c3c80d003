-- One row per product that nothing is shown to beat, the best first. $most of them.
select product_id, count(*) over () as total
from rankings
where beaten_by = 0
order by rank, profitability desc, capacity_index desc, product_id
limit $most
