-- What moved since the review before: new verdicts first, then the largest changes of rank.
-- is_clear is true when the two months' ranges of possible ranks do not overlap.
-- A product that changed its group is left out, as its ranks are not comparable.
-- $limit = 20: Most products.
-- $location = null: Only this shop.
with previous as (
    select *
    from ranking_history
    where month = (select max(month) from reviews where month < (select max(month) from reviews))
)

select
    latest.peer_group,
    latest.product_id,
    latest.name,
    previous.rank as previous_rank,
    latest.rank,
    previous.rank - latest.rank as places_gained,
    latest.rank_high < previous.rank_low or latest.rank_low > previous.rank_high as is_clear,
    previous.advice as previous_advice,
    latest.advice,
    latest.location,
    previous.verdict as previous_verdict,
    latest.verdict,
    previous.profit_rank as previous_profit_rank,
    latest.profit_rank
from rankings as latest
join previous using (product_id)
where
    latest.peer_group is not distinct from previous.peer_group
    and latest.location is not distinct from previous.location
    and ($location::varchar is null or latest.location = $location::varchar)
    and (latest.rank <> previous.rank or latest.advice <> previous.advice
        or latest.verdict <> previous.verdict)
order by
    coalesce(latest.verdict <> previous.verdict, latest.advice <> previous.advice) desc,
    abs(places_gained) desc,
    latest.product_id,
    latest.location
limit $limit::bigint
