-- One row per catalog product, ranked or not, latest month: what to do with it, and its order.
-- Some columns of ranking_history.
create view verdicts as
select
    month, product_id, name, peer_group, selling_period, verdict, past_year_margin,
    recommended_order, expected_profit, expected_leftover, expected_waste_cost, expected_lost_sales,
    location,
    break_even_switch
from (
    -- A review by an earlier version stored no verdict.
    select * replace (
        case
            when verdict is not null then verdict
            when recommended_order > 0 then advice
            when list_contains(warning_codes, 'discontinued') then 'discontinued'
            when list_contains(warning_codes, 'out_of_season') then 'out_of_season'
            when recommended_order = 0 then 'drop'
            else advice
        end as verdict
    )
    from ranking_history
    where month = (select max(month) from reviews)
)
union all
select
    month, product_id, name, peer_group, selling_period, verdict, past_year_margin,
    recommended_order, expected_profit, expected_leftover, expected_waste_cost, expected_lost_sales,
    location,
    break_even_switch
from skipped;
