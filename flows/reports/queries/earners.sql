-- One row per product to order, those that earn most first. $most of them.
-- A record without money falls back on the ranks.
select product_id
from rankings
where recommended_order is distinct from 0
order by expected_profit desc nulls last, rank, profitability desc, product_id
limit $most
