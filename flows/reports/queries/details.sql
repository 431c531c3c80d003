-- One row per wanted product, in reading order, with its costs, its fit and its demand.
with group_sizes as (
    select peer_group, count(*) as group_size from rankings group by peer_group
)

select
    products.*,
    fits.* exclude (product_id, peer_group, mean_demand),
    demand.* exclude (product_id),
    fits.mean_demand as forecast_mean,
    group_sizes.group_size,
    previous.advice as previous_advice
from (from products semi join wanted using (product_id)) as products
join (from fits semi join wanted using (product_id)) as fits using (product_id)
join (from demand semi join wanted using (product_id)) as demand using (product_id)
left join (from previous_rankings semi join wanted using (product_id)) as previous using (product_id)
join group_sizes on products.peer_group is not distinct from group_sizes.peer_group
order by products.peer_group nulls last, products.rank
