-- Last month's plan against what happened: one row for all products, then one per band of chance.
select
    case
        when stated_chance >= 0.8 then '80% or more'
        when stated_chance >= 0.2 then '20% to 80%'
        else 'Under 20%'
    end as band,
    count(*) as products,
    fsum(stated_chance) as expected_hits,
    count(*) filter (has_reached_target) as hits,
    fsum(expected_profit) as expected_profit,
    fsum(realised_profit) as realised_profit,
    count(is_profit_in_range) as ranges,
    count(*) filter (is_profit_in_range) as profits_in_range,
    count(*) filter (is_rank_in_range) as places_in_range
from outcomes
group by rollup (band)
having count(*) > 0
order by band is null desc, avg(stated_chance) desc
