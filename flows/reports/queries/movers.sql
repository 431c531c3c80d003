-- One row per product that moved: new verdicts first, by the money at stake, then the largest
-- changes of rank.
-- Ranks in different groups are not comparable. $most of them.
with moves as (
    select
        product_id,
        previous.verdict as previous_verdict,
        previous.profitability as previous_profitability,
        previous.expected_profit as previous_profit,
        abs(rankings.expected_profit - previous.expected_profit) as profit_change,
        case
            when rankings.peer_group is distinct from previous.peer_group then null
            when previous.recommended_order is distinct from 0 then previous.shown_rank
        end as previous_rank,
        abs(previous_rank - rankings.shown_rank) as places,
        rankings.recommended_order is distinct from 0 as is_ordered,
        rankings.verdict <> previous.verdict as has_new_verdict,
        rankings.verdict in ('drop', 'curtail') as is_to_go,
        rankings.shown_rank_high < previous.shown_rank_low
            or rankings.shown_rank_low > previous.shown_rank_high as is_clear
    from rankings
    join previous_rankings as previous using (product_id)
)

select *, count(*) over () as total
from moves
where has_new_verdict or places > 0 and is_ordered
order by
    has_new_verdict desc,
    has_new_verdict and is_to_go desc,
    if(has_new_verdict, profit_change, 0) desc,
    places desc,
    product_id
limit $most
