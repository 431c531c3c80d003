-- One row per catalog product that was not ranked, latest month.
create table skipped (
    month varchar not null,       -- The review's month, as YYYY-MM.
    product_id varchar not null,  -- The catalog's id.
    name varchar,                 -- The catalog's name for the product.
    peer_group varchar,           -- The group it would compete in.
    months integer not null,      -- Months of demand it has.
    reason varchar not null,      -- Why it was not ranked.
    location varchar              -- The shop. NULL without --location-column.
);
