-- Each product over all locations: what it earns, and where it does and does not earn its place.
-- waste_share is what its leftovers cost, as a share of its profit before them.
-- $group = null: Only this group.
with placed as (
    select
        *,
        coalesce(recommended_order > 0 or verdict in ('keep', 'watch', 'curtail', 'drop'), false) as is_on_sale
    from verdicts
    where $group::varchar is null or peer_group = $group::varchar
)

select
    min(peer_group) as peer_group,
    product_id,
    min(name) as name,
    count(*) filter (is_on_sale) as locations,
    sum(recommended_order) as recommended_order,
    sum(expected_profit) as expected_profit,
    sum(expected_waste_cost) as expected_waste_cost,
    if(
        sum(expected_profit) > 0,
        sum(expected_waste_cost) / sum(expected_profit + expected_waste_cost),
        null
    ) as waste_share,
    sum(past_year_margin) as past_year_margin,
    count(*) filter (verdict = 'keep') as keep,
    count(*) filter (verdict = 'watch') as watch,
    count(*) filter (verdict = 'curtail') as curtail,
    count(*) filter (verdict = 'drop') as drop,
    first(location order by expected_profit desc, location) filter (is_on_sale) as best_location,
    first(location order by expected_profit, location) filter (is_on_sale) as worst_location
from placed
group by product_id
order by expected_profit desc nulls last, product_id
