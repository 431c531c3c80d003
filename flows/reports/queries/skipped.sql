-- One row per skipped product, $most of them. Reasons take turns, so that a cut list shows each.
with in_turn as (
    select product_id, name, peer_group, months, reason
    from skipped
    order by row_number() over (partition by reason order by product_id), reason
    limit $most
)

select * from in_turn order by reason, product_id
