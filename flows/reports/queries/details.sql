-- One row per wanted product, in reading order, with its costs, its fit and its demand.
with group_sizes as (
    select peer_group, count(*) as group_size from rankings group by peer_group
)

select
    rankings.*,
    fits.* exclude (product_id, peer_group, mean_demand),
    group_sizes.group_size,
    -- As text, which is far quicker than a Python float for every month.
    replace(to_json(demand.quantity), '.0,', ',') as demand_json,
    previous.advice as previous_advice
from (from rankings semi join wanted using (product_id)) as rankings
join (from fits semi join wanted using (product_id)) as fits using (product_id)
join (from demand semi join wanted using (product_id)) as demand using (product_id)
left join (from previous_rankings semi join wanted using (product_id)) as previous using (product_id)
join group_sizes on rankings.peer_group is not distinct from group_sizes.peer_group
order by rankings.peer_group nulls last, rankings.rank
