-- One row per ranked product and month, from each month's latest review.
create table ranking_history (
    month varchar not null,                 -- The review's month, as YYYY-MM.
    product_id varchar not null,            -- The catalog's id.
    name varchar,                           -- The catalog's name for the product.
    peer_group varchar,                     -- The group it competes in. NULL when ungrouped or blank.
    rank integer not null,                  -- 1 is the highest estimated profitability in the group. Ties go by id.
    rank_low integer not null,              -- Best rank it may truly have, for all products at once at about 1 - alpha under the Bonferroni correction.
    rank_high integer not null,             -- Worst rank it may truly have, likewise.
    beats integer not null,                 -- Products of its group that it significantly beats.
    beaten_by integer not null,             -- Products of its group that significantly beat it.
    profitability double not null,          -- Estimated chance of reaching the target in the coming month under order_quantity.
    profitability_low double not null,      -- Lower end of the product's own 1 - alpha interval.
    profitability_high double not null,     -- Upper end of the product's own 1 - alpha interval.
    year_round_profitability double,        -- Mean chance over the next twelve months at today's level. NULL without a seasonal model.
    capacity_index double not null,         -- Unbiased estimate of the index (mean demand - target demand) / sd.
    index_low double not null,              -- Lower end of the index's own 1 - alpha interval.
    index_high double not null,             -- Upper end of the index's own 1 - alpha interval.
    order_quantity double,                  -- The order most likely to reach the target. NULL when more is always better.
    expected_profit_order_quantity double,  -- The order with the highest expected profit. NULL when leftovers cost nothing.
    target_profit double not null,          -- The monthly profit aimed for.
    observed_hit_rate double not null,      -- Share of the months used in which order_quantity would have reached the target.
    months integer not null,                -- Months of demand used.
    mean_demand double not null,            -- Demand expected in the coming month. Under the steady model, the average.
    sd_demand double not null,              -- Standard deviation of demand around the model.
    model varchar not null,                 -- The demand model used for this product; plan for a daily or weekly one.
    is_reliable boolean not null,           -- False where no normal model is credible. Go by observed_hit_rate there.
    advice varchar not null,                -- keep, watch or curtail.
    warnings varchar,                       -- What to be careful of, in sentences. NULL when nothing.
    recommended_order double,               -- The order to act on: the most profitable one that keeps the target likely. For a daily or weekly product, the sum of its orders.
    recommended_chance double,              -- Chance of reaching the target in the coming month under recommended_order.
    expected_profit double,                 -- Profit expected in the coming month under recommended_order, after waste and shortage costs.
    expected_leftover double,               -- Units of recommended_order expected to go unsold.
    expected_waste_cost double,             -- What those units cost to buy and to dispose of, less any salvage.
    expected_lost_sales double,             -- Units of demand that recommended_order is expected to leave unmet.
    selling_period varchar,                 -- How long its stock stays saleable: month, week or day.
    abc_class varchar,                      -- A for the products that earn the first 80% of the catalog's expected profit, B for the next 15%, C for the rest.
    warning_codes varchar[],                -- A code for each sentence of warnings.
    is_target_assumed boolean,              -- True when no target was given, so that target_profit is the default one.
    hidden_demand double,                   -- Units of demand that selling out is estimated to have hidden in the months used. NULL without data on stock.
    pack_size double,                       -- Orders are multiples of this. NULL when the catalog gives none.
    min_order double,                       -- Orders are 0 or at least this. NULL when the catalog gives none.
    test_level double,                      -- Level of each pairwise test in its group. NULL under the paper's method.
    location varchar,                       -- The shop. NULL without --location-column.
    profit_low double,                      -- The 10% quantile of the coming month's profit under recommended_order.
    profit_high double,                     -- Its 90% quantile.
    profit_rank integer,                    -- Place by expected_profit in the group; 1 earns most. Products without an order come last.
    profit_rank_low integer,                -- Best place that its realised profit may take among the products ordered. The range holds with chance 1 - alpha.
    profit_rank_high integer,               -- Worst place, likewise.
    past_year_margin double,                -- Margin on what it sold in the last twelve months, before waste.
    verdict varchar,                        -- What to do: keep, watch, curtail, drop (on sale, but no order pays), discontinued or out_of_season. With an assumed target, keep or watch go by what it earns.
    break_even_switch double                -- Share of its buyers who would have to take the group's other products for dropping it to cost nothing. Over 1, even all would not do. NULL where no other sells.
);
