-- Each verdict's products, orders and money, as on the report's first screen.
-- $location = null: Only this shop.
select
    verdict,
    count(*) as products,
    sum(recommended_order) as recommended_order,
    sum(expected_profit) as expected_profit,
    sum(expected_waste_cost) as expected_waste_cost,
    sum(past_year_margin) as past_year_margin
from verdicts
where $location::varchar is null or location = $location::varchar
group by verdict
order by list_position(['keep', 'watch', 'curtail', 'drop', 'out_of_season'], verdict), verdict
