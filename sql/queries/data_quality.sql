-- Every product that was skipped, is unreliable or has a warning, and why.
with findings as (
    select 1 as severity, 'skipped' as finding, product_id, name, months, reason as detail
    from skipped

    union all

    select
        if(is_reliable, 3, 2) as severity,
        if(is_reliable, 'warning', 'unreliable') as finding,
        product_id,
        name,
        months,
        warnings as detail
    from rankings
    where warnings is not null or not is_reliable
)

select finding, product_id, name, months, detail
from findings
order by severity, product_id
