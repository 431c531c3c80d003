-- One row per catalog product that was not ranked, latest month.
create table skipped (
    month varchar not null,       -- The review's month, as YYYY-MM.
    product_id varchar not null,  -- The catalog's id.
    name varchar,                 -- The catalog's name for the product.
    peer_group varchar,           -- The group it would compete in.
    months integer not null,      -- Months of demand it has.
    reason varchar not null,      -- Why it was not ranked.
    location varchar,             -- The shop. NULL without --location-column.
    selling_period varchar,       -- How long its stock stays saleable: month, week or day.
    verdict varchar,              -- As in ranking_history. NULL where nothing can be said.
    past_year_margin double,      -- Margin on what it sold in the last twelve months, before waste.
    recommended_order double,     -- The order with the highest expected profit. NULL without sales or sound costs.
    expected_profit double,       -- Profit expected in the coming month under that order.
    expected_leftover double,     -- Units of it expected to go unsold.
    expected_waste_cost double,   -- What those units cost.
    expected_lost_sales double,   -- Units of demand expected to go unmet.
    break_even_switch double      -- As in ranking_history.
);
