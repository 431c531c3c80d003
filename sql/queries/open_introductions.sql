-- New products that are still undecided or waiting for data, as last assessed.
with latest as (
    select *
    from introductions
    qualify row_number() over (partition by product_id order by month desc) = 1
)

select product_id, name, month, status, months, months_missing, months_needed, conclusion
from latest
where is_open
order by product_id
