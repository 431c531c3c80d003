-- One row per verdict: its products, their money, and the first $most to look at. Those are the
-- ones with most at stake or, of those to curtail, the least likely to reach their target.
select
    verdict,
    count(*) as count,
    fsum(expected_profit) as expected_profit,
    min_by(
        product_id,
        (
            case
                when verdict = 'curtail' then profitability
                when verdict in ('keep', 'watch') or recommended_order > 0 then -expected_profit
                else -abs(past_year_margin)
            end,
            product_id
        ),
        $most
    ) as first_ids
from catalog
group by verdict
