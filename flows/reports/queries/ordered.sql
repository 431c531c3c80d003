-- One row per product with anything to order, the $most largest, group by group.
with totals as (
    select
        product_id,
        any_value(name) as name,
        any_value(peer_group) as peer_group,
        any_value(selling_period) as selling_period,
        fsum(quantity) as quantity,
        fsum(expected_demand) as expected_demand,
        fsum(expected_leftover) as expected_leftover
    from orders
    group by product_id
    having fsum(quantity) > 0
),

largest as (
    select * from totals order by quantity desc, product_id limit $most
)

select *, (select count(*) from totals) as total
from largest
order by peer_group nulls last, quantity desc, product_id
