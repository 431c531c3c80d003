-- One row per product that the month before's review ranked, latest month: that plan against what happened.
create table outcomes (
    month varchar not null,               -- The review's month, as YYYY-MM.
    product_id varchar not null,          -- The catalog's id.
    name varchar,                         -- The catalog's name for the product.
    peer_group varchar,                   -- The group it competes in.
    planned_order double not null,        -- The order that was recommended for this month.
    stated_chance double not null,        -- The chance of reaching the target that was stated for that order.
    target_profit double not null,        -- The target at that time.
    expected_profit double not null,      -- The profit that was expected of that order.
    demand double not null,               -- Units sold in this month.
    realised_profit double not null,      -- What following the plan would have earned on those sales, at the plan's prices and costs.
    has_reached_target boolean not null,  -- True when realised_profit reaches target_profit.
    location varchar                      -- The shop. NULL without --location-column.
);
