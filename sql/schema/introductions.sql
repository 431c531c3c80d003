-- One row per new product and month: how it stands against the incumbents of its group.
create table introductions (
    month varchar not null,             -- Last month of demand used, as YYYY-MM.
    product_id varchar not null,        -- The new product.
    name varchar,                       -- The catalog's name for the product.
    peer_group varchar,                 -- The group it competes in.
    status varchar not null,            -- accepted, rejected, undecided, waiting_for_data, not_ranked, no_incumbents or withdrawn.
    is_open boolean not null,           -- True when later reviews will assess it again.
    months integer not null,            -- Months of demand it has.
    months_missing integer,             -- Months it lacks before it can be tested. NULL unless waiting_for_data.
    incumbents integer not null,        -- Ranked products of its group that are not new themselves, and still have an order.
    test_level double,                  -- Level of each test at this look; all looks share alpha / (2 * incumbents). The paper's method uses that whole at each. NULL when untested.
    rank integer,                       -- Where it would rank among the incumbents. NULL when untested.
    profitability double,               -- Estimated chance of reaching its target. NULL when it cannot be ranked.
    profitability_low double,           -- Lower end of its own 1 - alpha interval.
    profitability_high double,          -- Upper end of its own 1 - alpha interval.
    beats integer,                      -- Incumbents that it significantly beats. NULL when untested.
    beaten_by integer,                  -- Incumbents that significantly beat it. NULL when untested.
    beats_ids varchar[] not null,       -- The incumbents it beats, weakest first. At most 20.
    beaten_by_ids varchar[] not null,   -- The incumbents that beat it, strongest first. At most 20.
    replaces varchar,                   -- The weakest incumbent that it significantly beats, or NULL.
    months_needed integer,              -- Further months until a decision, if the estimates hold. 0 once decided; months_missing while waiting; NULL if out of sight.
    warnings varchar,                   -- What to be careful of, in sentences. NULL when nothing.
    conclusion varchar not null,        -- The result in plain sentences.
    published_at timestamp not null,    -- When this row was published, in UTC.
    look integer,                       -- 1 in the month of its first test, 2 a month later, and so on. NULL when untested, and in older rows.
    location varchar,                   -- The shop. NULL without --location-column.
    expected_profit double,             -- Profit expected of it in the coming month. NULL without an order.
    swap_gain double,                   -- That profit, less what the product that it replaces is expected to earn. NULL when it replaces none.
    displaces varchar,                  -- The product that loses its place to it under the limits, or NULL.
    gain_under_limits double            -- What it adds to the expected profit of the whole range under limits that bind. NULL without such.
);
