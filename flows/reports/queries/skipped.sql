-- One row per product that is not ranked, $most of them, those that earn most first.
-- Reasons take turns, so that a cut list shows each.
with in_turn as (
    select * exclude (month)
    from skipped
    order by
        row_number() over (partition by reason order by expected_profit desc, product_id), reason
    limit $most
)

select * from in_turn order by expected_profit desc, reason, product_id
