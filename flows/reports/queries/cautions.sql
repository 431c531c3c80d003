-- One row: how many estimates are unreliable, how many others carry a warning, and how many
-- products are beaten.
select
    count(warnings) filter (is_reliable) as warned,
    count(*) filter (not is_reliable) as unreliable,
    count(*) filter (beaten_by > 0) as beaten
from rankings
