-- The products that significantly beat one product, the best first.
-- $product: The product's id.
select
    rankings.rank,
    rankings.product_id,
    rankings.name,
    rankings.profitability,
    comparisons.statistic,
    comparisons.critical_value
from comparisons
join rankings on comparisons.product_a = rankings.product_id
where comparisons.product_b = $product::varchar and comparisons.is_significant
order by rankings.rank
