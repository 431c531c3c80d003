-- Every product that was skipped, is unreliable or has a warning, and why.
-- $location = null: Only this shop.
with findings as (
    select 1 as severity, 'skipped' as finding, product_id, name, months, reason as detail, location
    from skipped

    union all

    select
        if(is_reliable, 3, 2) as severity,
        if(is_reliable, 'warning', 'unreliable') as finding,
        product_id,
        name,
        months,
        warnings as detail,
        location
    from rankings
    where warnings is not null or not is_reliable
)

select finding, product_id, name, months, detail, location
from findings
where $location::varchar is null or location = $location::varchar
order by severity, product_id, location
