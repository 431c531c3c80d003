-- One row: the counts and sums over all products, ranked or not.
select
    count(warnings) filter (is_reliable) as warned,
    count(*) filter (not is_reliable) as unreliable,
    count(*) filter (beaten_by > 0) as beaten,
    count(*) filter (recommended_order > 0) as to_order,
    count(peer_group) > 0 as is_grouped,
    fsum(recommended_order) as ordered,
    fsum(expected_profit) as expected_profit,
    fsum(expected_waste_cost) as expected_waste_cost,
    fsum(expected_leftover) as expected_leftover
from catalog
