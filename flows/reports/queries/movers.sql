-- One row per product that moved: changes of advice first, then the largest changes of rank.
-- Ranks in different groups are not comparable. $most of them.
with moves as (
    select
        product_id,
        previous.advice as previous_advice,
        previous.profitability as previous_profitability,
        if(rankings.peer_group is not distinct from previous.peer_group, previous.rank, null)
            as previous_rank,
        abs(previous_rank - rankings.rank) as places,
        rankings.advice <> previous.advice as has_new_advice,
        rankings.advice = 'curtail' as is_curtailed,
        rankings.rank_high < previous.rank_low or rankings.rank_low > previous.rank_high
            as is_clear
    from rankings
    join previous_rankings as previous using (product_id)
)

select *, sum(has_new_advice::int) over ()::bigint as new_advice_total, count(*) over () as total
from moves
where has_new_advice or places > 0
order by has_new_advice desc, has_new_advice and is_curtailed desc, places desc, product_id
limit $most
