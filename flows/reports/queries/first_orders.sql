-- One row per product to order, from the top of the ranking that leads. $most of them.
-- The first release stored no orders, so there every ranked product counts.
select product_id
from catalog
where coalesce(recommended_order > 0, reason is null)
order by if($is_by_money, -expected_profit, rank), profitability desc, product_id
limit $most
