-- The products to curtail, the least promising first, and what each still earns.
-- $group = null: Only this group.
-- $location = null: Only this shop.
select
    peer_group,
    product_id,
    name,
    recommended_order,
    recommended_chance,
    expected_profit,
    case
        when list_contains(warning_codes, 'discontinued') then 'discontinued'
        when expected_profit <= 0 then 'loses money'
        when expected_profit < target_profit then 'earns, but under its target'
        when expected_profit >= target_profit then 'earns, but often under its target'
    end as why,
    target_profit,
    is_target_assumed,
    profitability,
    profitability_high,
    observed_hit_rate,
    mean_demand,
    fits.target_demand,
    location
from rankings
join (select product_id as id, location as shop, target_demand from fits) as fits
    on product_id = id and location is not distinct from shop
where
    advice = 'curtail'
    and ($group::varchar is null or peer_group = $group::varchar)
    and ($location::varchar is null or location = $location::varchar)
order by profitability, capacity_index, product_id, location
