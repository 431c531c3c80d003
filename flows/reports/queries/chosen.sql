-- One row per wanted product, in reading order, with its verdict and the sales its target needs.
select rankings.* exclude (verdict), verdict(advice, expected_profit, warning_codes) as verdict, fits.target_demand
from wanted_rankings as rankings
join wanted_fits as fits using (product_id)
order by rankings.peer_group nulls last, rankings.rank
