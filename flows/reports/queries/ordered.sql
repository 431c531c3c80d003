-- One row per product with anything to order, the $most largest, group by group.
-- Monthly products have one order each, and a million of them are not worth grouping.
with totals as not materialized (
    select product_id, name, peer_group, selling_period, quantity, expected_demand, expected_leftover
    from orders
    where selling_period = 'month' and quantity > 0

    union all

    select
        product_id,
        any_value(name),
        any_value(peer_group),
        any_value(selling_period),
        fsum(quantity),
        fsum(expected_demand),
        fsum(expected_leftover)
    from orders
    where selling_period <> 'month'
    group by product_id
    having fsum(quantity) > 0
),

largest as (
    select * from totals order by quantity desc, product_id limit $most
)

select *, (select count(*) from totals) as total
from largest
order by peer_group nulls last, quantity desc, product_id
