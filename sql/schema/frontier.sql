-- One row per point of two curves, latest review: the most profit that each limit would allow, with the other as given.
create table frontier (
    month varchar not null,           -- The review's month, as YYYY-MM.
    measure varchar not null,         -- What is limited: products or budget.
    amount double not null,           -- The number of products, or what the orders cost.
    expected_profit double not null,  -- The most that could then be expected. Approximate, but for today's.
    is_today boolean not null,        -- True for the recommended orders themselves.
    location varchar                  -- The shop. NULL without --location-column.
);
