-- One row per ranked product, latest month.
-- Columns as in ranking_history.
create view rankings as
select *
from ranking_history
where month = (select max(month) from reviews);
