-- One row per wanted product that is ranked, in reading order.
select * from wanted_rankings order by peer_group nulls last, shown_rank
