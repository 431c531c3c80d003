-- One row per product of the review. Those that are not ranked have a reason.
create temporary view catalog as
from rankings
union all by name
from skipped
