-- One row per location, latest month. Empty without --location-column.
create table locations (
    month varchar not null,      -- The review's month, as YYYY-MM.
    location varchar not null,   -- The shop, as the sales name it.
    reason varchar,              -- Why it was not reviewed. NULL when it was.
    last_month varchar,          -- Its last complete month of sales. Before month, its export is late.
    ranked_count integer,        -- Products ranked there.
    total_order double,          -- Units to order there in the coming month.
    total_profit double,         -- Profit expected of those orders.
    total_waste_cost double,     -- What their leftovers are expected to cost.
    review json                  -- Its own row of reviews, with its notices and its conclusion.
);
