-- One row per product and selling period of the coming month, latest review.
create table orders (
    month varchar not null,             -- The review's month, as YYYY-MM.
    product_id varchar not null,        -- The catalog's id.
    name varchar,                       -- The catalog's name for the product.
    peer_group varchar,                 -- The group it competes in.
    selling_period varchar not null,    -- How long this order stays saleable: month, week or day.
    date date not null,                 -- The period's first day.
    quantity double not null,           -- Units to order for the period.
    expected_demand double not null,    -- Units of demand expected in the period.
    expected_leftover double not null,  -- Units of the order expected to go unsold.
    location varchar                    -- The shop. NULL without --location-column.
);
