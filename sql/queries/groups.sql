-- Each group's size, its counts of advice, its leader and its money.
-- could_be_best counts the products that nothing in the group significantly beats.
-- $location = null: Only this shop.
select
    peer_group,
    count(*) as products,
    count(*) filter (advice = 'keep') as keep,
    count(*) filter (advice = 'watch') as watch,
    count(*) filter (advice = 'curtail') as curtail,
    median(profitability) as median_profitability,
    arg_min(product_id, rank) as leader,
    count(*) filter (beaten_by = 0) as could_be_best,
    sum(expected_profit) as expected_profit,
    sum(expected_waste_cost) as expected_waste_cost,
    sum(expected_leftover) as expected_leftover,
    sum(expected_lost_sales) as expected_lost_sales,
    bool_or(is_target_assumed) as is_target_assumed,
    location
from rankings
where $location::varchar is null or location = $location::varchar
group by location, peer_group
order by location, peer_group nulls last
