-- One row per product that is newly ranked, or new to the catalog and not ranked. $most of them.
with newcomers as (
    select product_id, name, shown_rank as rank, null as reason
    from rankings
    anti join previous_rankings using (product_id)

    union all

    select product_id, name, null as rank, reason
    from skipped
    anti join previous_rankings using (product_id)
    anti join previous_skipped using (product_id)
)

select *, count(*) over () as total
from newcomers
order by rank nulls last, product_id
limit $most
