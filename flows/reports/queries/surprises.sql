-- One row per product of last month's plan, the furthest from its expected profit first. $most.
select *
from outcomes
order by abs(realised_profit - expected_profit) desc, product_id
limit $most
