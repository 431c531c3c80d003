-- One row per wanted product, in reading order, with its costs, its fit and its demand.
with group_sizes as (
    select peer_group, count(*) as group_size from rankings group by peer_group
)

select
    wanted.*,
    fits.* exclude (product_id, peer_group, mean_demand),
    fits.mean_demand as forecast_mean,
    demand.* exclude (product_id),
    group_sizes.group_size,
    previous.verdict as previous_verdict
from wanted_rankings as wanted
join wanted_fits as fits using (product_id)
join wanted_demand as demand using (product_id)
left join wanted_previous_rankings as previous using (product_id)
join group_sizes on wanted.peer_group is not distinct from group_sizes.peer_group
order by wanted.peer_group nulls last, wanted.shown_rank
