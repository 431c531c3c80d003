-- The products to curtail, the least promising first, and what each still earns.
-- $group = null: Only this group.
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
    fits.target_demand
from rankings
join (select product_id, target_demand from fits) as fits using (product_id)
where advice = 'curtail' and ($group::varchar is null or peer_group = $group::varchar)
order by profitability, capacity_index, product_id
