-- Each shop's expected profit and waste, the most wasteful first.
-- waste_share is what its leftovers cost, as a share of its profit before them.
select
    location,
    total_profit,
    total_waste_cost,
    if(total_profit > 0, total_waste_cost / (total_profit + total_waste_cost), null) as waste_share,
    total_order,
    ranked_count,
    last_month,
    reason
from locations
order by waste_share desc nulls last, location
