-- One row per wanted product, in reading order, with the sales that its target needs.
select products.*, fits.target_demand
from (from products semi join wanted using (product_id)) as products
join (from fits semi join wanted using (product_id)) as fits using (product_id)
order by products.peer_group nulls last, products.rank
