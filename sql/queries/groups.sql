-- Each group's size, its counts of advice and of verdicts, its leader and its money.
-- products, keep, watch and curtail count the ranked; could_be_best, those that nothing beats.
-- The verdicts, which the reports show, and the money are of all its products, ranked or not.
-- $location = null: Only this shop.
select
    v.peer_group,
    count(r.rank) as products,
    count(*) filter (r.advice = 'keep') as keep,
    count(*) filter (r.advice = 'watch') as watch,
    count(*) filter (r.advice = 'curtail') as curtail,
    median(r.profitability) as median_profitability,
    arg_min(v.product_id, r.rank) as leader,
    count(*) filter (r.beaten_by = 0) as could_be_best,
    sum(v.expected_profit) as expected_profit,
    sum(v.expected_waste_cost) as expected_waste_cost,
    sum(v.expected_leftover) as expected_leftover,
    sum(v.expected_lost_sales) as expected_lost_sales,
    bool_or(r.is_target_assumed) as is_target_assumed,
    v.location,
    count(*) filter (v.verdict = 'keep') as verdict_keep,
    count(*) filter (v.verdict = 'watch') as verdict_watch,
    count(*) filter (v.verdict = 'curtail') as verdict_curtail,
    count(*) filter (v.verdict = 'drop') as verdict_drop,
    count(*) - count(r.rank) as unranked
from verdicts as v
left join rankings as r on v.product_id = r.product_id and v.location is not distinct from r.location
where $location::varchar is null or v.location = $location::varchar
group by v.location, v.peer_group
order by v.location, v.peer_group nulls last
