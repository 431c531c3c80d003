-- What to order in the coming month, date by date. Orders of nothing are left out.
-- $product = null: Only this product's id.
-- $group = null: Only this group.
select
    date,
    peer_group,
    product_id,
    name,
    quantity,
    selling_period,
    expected_demand,
    expected_leftover
from orders
where
    quantity > 0
    and ($product::varchar is null or product_id = $product::varchar)
    and ($group::varchar is null or peer_group = $group::varchar)
order by date, peer_group nulls last, quantity desc, product_id
