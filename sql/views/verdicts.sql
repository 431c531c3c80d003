-- One row per catalog product, ranked or not, latest month: what to do with it, and its order.
-- Some columns of ranking_history.
create view verdicts as
select
    month, product_id, name, peer_group, selling_period, verdict, past_year_margin,
    recommended_order, expected_profit, expected_leftover, expected_waste_cost, expected_lost_sales,
    location
from ranking_history
where month = (select max(month) from reviews)
union all
select
    month, product_id, name, peer_group, selling_period, verdict, past_year_margin,
    recommended_order, expected_profit, expected_leftover, expected_waste_cost, expected_lost_sales,
    location
from skipped;
