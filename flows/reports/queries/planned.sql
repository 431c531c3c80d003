-- One row per daily or weekly product in the page's plan, group by group and the largest first:
-- the wanted ones, and the $most largest of those that are not ranked.
with totals as (
    select
        product_id,
        any_value(name) as name,
        any_value(peer_group) as peer_group,
        any_value(selling_period) as selling_period,
        fsum(quantity) as quantity
    from orders
    where selling_period <> 'month'
    group by product_id
),

unranked as (
    select * from totals semi join skipped using (product_id)
    order by quantity desc, product_id
    limit $most
)

select * from (from totals semi join wanted_rankings using (product_id) union from unranked)
order by peer_group nulls last, quantity desc, product_id
