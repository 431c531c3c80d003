-- One row per location, latest review, if --budget or --max-products was given: what the limits cost.
create table limits (
    month varchar not null,                      -- The review's month, as YYYY-MM.
    max_products integer,                        -- The most products that may be ordered. NULL for no limit.
    budget double,                               -- The most that the orders may cost. NULL for no limit.
    products integer not null,                   -- Products that are ordered.
    spend double not null,                       -- What their orders cost.
    profit_given_up double not null,             -- Expected profit without the limits, less that under them.
    gain_from_one_more_product double not null,  -- What room for one more product would add to the expected profit.
    gain_from_tenth_more_budget double not null, -- What a budget a tenth larger would add.
    just_missed_ids varchar[] not null,          -- Products that were left out, the nearest to a place first. At most 5.
    is_close boolean not null,                   -- True when the ranges of profit of the last one in and the first one out overlap.
    conclusion varchar not null,                 -- All this in plain sentences.
    location varchar                             -- The shop. NULL without --location-column.
);
