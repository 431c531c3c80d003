-- New products that are still undecided or waiting for data, as last assessed.
-- $location = null: Only this shop.
with latest as (
    select *
    from introductions
    qualify row_number() over (partition by location, product_id order by month desc) = 1
)

select product_id, name, month, status, months, months_missing, months_needed, conclusion, location
from latest
where is_open and ($location::varchar is null or location = $location::varchar)
order by product_id, location
