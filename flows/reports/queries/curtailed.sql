-- One row per product to curtail, the least promising first. $most of them.
select product_id
from rankings
where advice = 'curtail'
order by profitability, capacity_index, product_id
limit $most
