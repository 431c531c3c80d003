-- One row per ordered pair in a group, latest month. Computed on demand, so name a product in a large catalog.
-- Columns as in paper_comparisons.
create view comparisons as
with calibrated as (
    select
        a.product_id as product_a,
        b.product_id as product_b,
        a.score - b.defender_score as statistic,
        -- Spelled as in core/calibrated.py, so that both round alike.
        sqrt(a.lower_margin * a.lower_margin + b.upper_margin * b.upper_margin) as critical_value,
        a.location
    from fits as a
    join fits as b
        on a.peer_group is not distinct from b.peer_group and a.location is not distinct from b.location
    where a.product_id <> b.product_id and a.score is not null and b.score is not null
)
select * exclude (location), statistic >= critical_value as is_significant, location from calibrated
union all
select * from paper_comparisons;
