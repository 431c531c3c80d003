-- The products to curtail, the least promising first.
-- $group = null: Only this group.
select
    peer_group,
    product_id,
    name,
    profitability,
    profitability_high,
    observed_hit_rate,
    mean_demand,
    fits.target_demand
from rankings
join (select product_id, target_demand from fits) as fits using (product_id)
where advice = 'curtail' and ($group::varchar is null or peer_group = $group::varchar)
order by profitability, capacity_index, product_id
