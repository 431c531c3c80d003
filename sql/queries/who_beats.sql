-- The products that significantly beat one product, the best first.
-- $product: The product's id.
-- $location = null: Only this shop.
select
    rankings.rank,
    rankings.product_id,
    rankings.name,
    rankings.profitability,
    comparisons.statistic,
    comparisons.critical_value,
    rankings.location
from comparisons
join rankings
    on comparisons.product_a = rankings.product_id
    and comparisons.location is not distinct from rankings.location
where
    comparisons.product_b = $product::varchar
    and comparisons.is_significant
    and ($location::varchar is null or rankings.location = $location::varchar)
order by rankings.location, rankings.rank
