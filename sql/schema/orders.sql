-- One row per product and delivery of the coming month that can still be ordered, latest review.
create table orders (
    month varchar not null,             -- The review's month, as YYYY-MM.
    product_id varchar not null,        -- The catalog's id.
    name varchar,                       -- The catalog's name for the product.
    peer_group varchar,                 -- The group it competes in.
    selling_period varchar not null,    -- By what it is planned: month, week or day.
    date date not null,                 -- The delivery's first day on the shelf.
    quantity double not null,           -- Units to order. An expectation, for goods that keep.
    expected_demand double not null,    -- Units of demand expected until the next delivery.
    expected_leftover double not null,  -- Units expected to be thrown away until then.
    location varchar,                   -- The shop. NULL without --location-column.
    order_date date,                    -- The day on which to place the order.
    expected_stock double               -- Units expected to be there from before.
);
