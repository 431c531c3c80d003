-- The products that will earn most under the recommended orders, with their shares and classes.
-- profit_share is of the whole catalog's expected profit.
-- $limit = 20: Most products.
-- $group = null: Only this group.
-- $location = null: Only this shop.
with review as (
    select expected_profit as catalog_profit, currency
    from reviews
    order by month desc, review_id desc
    limit 1
)

select
    peer_group,
    product_id,
    name,
    recommended_order,
    recommended_chance,
    expected_profit,
    currency,
    if(catalog_profit > 0, expected_profit / catalog_profit, null) as profit_share,
    abc_class,
    target_profit,
    is_target_assumed,
    advice,
    location
from rankings
cross join review
where
    expected_profit is not null
    and ($group::varchar is null or peer_group = $group::varchar)
    and ($location::varchar is null or location = $location::varchar)
order by expected_profit desc, product_id, location
limit $limit::bigint
