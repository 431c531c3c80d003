-- Each group's size, its counts of verdicts, its leader and its money.
-- products counts those that are ranked, and could_be_best those that nothing in the group beats.
-- The verdicts and the money are of all its products, ranked or not.
-- $location = null: Only this shop.
select
    v.peer_group,
    count(r.rank) as products,
    count(*) filter (v.verdict = 'keep') as keep,
    count(*) filter (v.verdict = 'watch') as watch,
    count(*) filter (v.verdict = 'curtail') as curtail,
    median(r.profitability) as median_profitability,
    arg_min(v.product_id, r.rank) as leader,
    count(*) filter (r.beaten_by = 0) as could_be_best,
    sum(v.expected_profit) as expected_profit,
    sum(v.expected_waste_cost) as expected_waste_cost,
    sum(v.expected_leftover) as expected_leftover,
    sum(v.expected_lost_sales) as expected_lost_sales,
    bool_or(r.is_target_assumed) as is_target_assumed,
    v.location,
    count(*) filter (v.verdict = 'drop') as "drop",
    count(*) - count(r.rank) as unranked
from verdicts as v
left join rankings as r on v.product_id = r.product_id and v.location is not distinct from r.location
where $location::varchar is null or v.location = $location::varchar
group by v.location, v.peer_group
order by v.location, v.peer_group nulls last
