-- One row per new product that the review assessed again, the decided ones first. $most of them.
select product_id, name, conclusion, count(*) over () as total
from introductions
order by is_open, product_id
limit $most
