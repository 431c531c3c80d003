-- One row: how many products carry a warning, and how many estimates are unreliable.
select
    count(warnings) as warned,
    count(*) filter (not is_reliable) as unreliable
from rankings
