-- The products that cannot be told apart from one product.
-- $product: The product's id.
with not_beating as (
    select product_a as product_id
    from comparisons
    where product_b = $product::varchar and not is_significant
),

not_beaten as (
    select product_b as product_id
    from comparisons
    where product_a = $product::varchar and not is_significant
)

select rank, product_id, name, profitability, profitability_low, profitability_high, advice
from rankings
semi join not_beating using (product_id)
semi join not_beaten using (product_id)
order by rank
