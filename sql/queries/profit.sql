-- The ranking in money: the products that will earn most, with their ranges, shares and verdicts.
-- profit_share is of the whole catalog's expected profit.
-- $limit = 20: Most products.
-- $group = null: Only this group.
-- $location = null: Only this shop.
with review as (
    select (select sum(expected_profit) from verdicts) as catalog_profit, currency
    from reviews
    order by month desc, review_id desc
    limit 1
)

select
    v.peer_group,
    v.product_id,
    v.name,
    v.recommended_order,
    r.recommended_chance,
    v.expected_profit,
    currency,
    if(catalog_profit > 0, v.expected_profit / catalog_profit, null) as profit_share,
    r.abc_class,
    r.target_profit,
    r.is_target_assumed,
    r.advice,
    v.location,
    v.verdict,
    r.profit_low,
    r.profit_high,
    r.profit_rank,
    r.profit_rank_low,
    r.profit_rank_high
from verdicts as v
left join rankings as r on v.product_id = r.product_id and v.location is not distinct from r.location
cross join review
where
    v.expected_profit is not null
    and ($group::varchar is null or v.peer_group = $group::varchar)
    and ($location::varchar is null or v.location = $location::varchar)
order by v.expected_profit desc, v.product_id, v.location
limit $limit::bigint
