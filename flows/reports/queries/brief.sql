-- One row per product of `ends`, in reading order, with the sales that its target needs.
select ends.*, fits.target_demand
from ends
join fits using (product_id)
order by ends.peer_group nulls last, ends.rank
