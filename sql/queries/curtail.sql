-- The products to drop or curtail, the least promising first, with their margin of the past year.
-- $group = null: Only this group.
-- $location = null: Only this shop.
select
    v.peer_group,
    v.product_id,
    v.name,
    v.recommended_order,
    r.recommended_chance,
    v.expected_profit,
    case
        when v.verdict = 'drop' and v.break_even_switch > 0 then 'no room under the limits'
        -- A review that stored no verdict keeps its former answer.
        when 'drop' in (r.verdict, s.verdict) then if(v.recommended_order = 0, 'no order pays', s.reason)
        when v.verdict = 'drop' or v.expected_profit <= 0 then 'loses money'
        when v.expected_profit < r.target_profit then 'earns, but under its target'
        when v.expected_profit >= r.target_profit then 'earns, but often under its target'
    end as why,
    r.target_profit,
    r.is_target_assumed,
    r.profitability,
    r.profitability_high,
    r.observed_hit_rate,
    r.mean_demand,
    f.target_demand,
    v.location,
    v.verdict,
    v.past_year_margin,
    v.break_even_switch
from verdicts as v
left join rankings as r on v.product_id = r.product_id and v.location is not distinct from r.location
left join fits as f on v.product_id = f.product_id and v.location is not distinct from f.location
left join skipped as s on v.product_id = s.product_id and v.location is not distinct from s.location
where
    v.verdict in ('drop', 'curtail')
    and ($group::varchar is null or v.peer_group = $group::varchar)
    and ($location::varchar is null or v.location = $location::varchar)
order by r.profitability nulls first, r.capacity_index, v.product_id, v.location
