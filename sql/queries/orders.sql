-- What to order in the coming month, date by date. Orders of nothing are left out.
-- $product = null: Only this product's id.
-- $group = null: Only this group.
-- $location = null: Only this shop.
select
    date,
    peer_group,
    product_id,
    name,
    quantity,
    selling_period,
    expected_demand,
    expected_leftover,
    location
from orders
where
    quantity > 0
    and ($product::varchar is null or product_id = $product::varchar)
    and ($group::varchar is null or peer_group = $group::varchar)
    and ($location::varchar is null or location = $location::varchar)
order by location, date, peer_group nulls last, quantity desc, product_id
