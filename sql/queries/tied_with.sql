-- The products that cannot be told apart from one product.
-- $product: The product's id.
-- $location = null: Only this shop.
with not_beating as (
    select product_a as id, location as shop
    from comparisons
    where product_b = $product::varchar and not is_significant
),

not_beaten as (
    select product_b as id, location as shop
    from comparisons
    where product_a = $product::varchar and not is_significant
)

select rank, product_id, name, profitability, profitability_low, profitability_high, advice, location
from rankings
semi join not_beating as a on product_id = a.id and location is not distinct from a.shop
semi join not_beaten as b on product_id = b.id and location is not distinct from b.shop
where $location::varchar is null or location = $location::varchar
order by location, rank
