-- One row per product that the month before's review ranked, latest month: that plan against what happened.
create table outcomes (
    month varchar not null,               -- The review's month, as YYYY-MM.
    product_id varchar not null,          -- The catalog's id.
    name varchar,                         -- The catalog's name for the product.
    peer_group varchar,                   -- The group it competes in.
    planned_order double not null,        -- The order that was recommended for this month.
    stated_chance double not null,        -- The chance of reaching the target that was stated for that order.
    target_profit double not null,        -- The target at that time.
    expected_profit double not null,      -- The profit that was expected of that order, on the days that were open.
    demand double not null,               -- Units sold in this month.
    realised_profit double not null,      -- What following the plan would have earned on those sales, at the plan's prices and costs.
    has_reached_target boolean not null,  -- True when realised_profit reaches target_profit.
    location varchar,                     -- The shop. NULL without --location-column.
    profit_low double,                    -- The stated 10% quantile of profit, for the days that were open. This and the rest are NULL without an order.
    profit_high double,                   -- The stated 90% quantile, likewise.
    profit_rank_low integer,              -- The best place that was stated.
    profit_rank_high integer,             -- The worst place that was stated.
    realised_rank integer,                -- Place by realised_profit among the group's products that were ordered.
    is_profit_in_range boolean,           -- True when realised_profit lies in its range, as four in five should.
    is_rank_in_range boolean              -- True when realised_rank lies in its range.
);
