-- One row per review, superseded ones included.
create table reviews (
    review_id integer not null,            -- Counts up in the order of publication.
    month varchar not null,                -- Last month of demand used, as YYYY-MM. The ranking is for the month after it.
    is_superseded boolean not null,        -- True when the same month was reviewed again later.
    published_at timestamp not null,       -- When the review was published, in UTC.
    version varchar not null,              -- The shelfrank version that made the review.
    settings json not null,                -- Every setting, without passwords.
    method varchar not null,               -- The pairwise test: calibrated or paper.
    model varchar not null,                -- The demand model chosen for the catalog.
    model_reason varchar not null,         -- Why that model, in a sentence.
    alpha double not null,                 -- Accepted risk of any false "beats" in a group.
    delta double not null,                 -- Wins are by more than this, in index units.
    min_profitability double not null,     -- The line that advice is judged against.
    first_month varchar not null,          -- First month of demand used, as YYYY-MM.
    demand_fingerprint varchar not null,   -- Hash of the demand as read.
    catalog_fingerprint varchar not null,  -- Hash of the catalog as read.
    product_count integer not null,        -- Products in the catalog.
    ranked_count integer not null,         -- Products ranked.
    skipped_count integer not null,        -- Products not ranked.
    group_count integer not null,          -- Peer groups with a ranked product.
    keep_count integer not null,           -- Products advised keep.
    watch_count integer not null,          -- Products advised watch.
    curtail_count integer not null,        -- Products advised curtail.
    grid_hits bigint,                      -- Critical values found in the paper's grid. NULL under the calibrated method.
    grid_misses bigint,                    -- Critical values added to the paper's grid. NULL under the calibrated method.
    notices varchar[] not null,            -- What to know about the data and the method, a sentence each.
    conclusion varchar not null,           -- The result in plain sentences.
    correction varchar,                    -- What alpha bounds: bonferroni, marginal or fdr. NULL stands for bonferroni.
    currency varchar,                      -- The currency of all amounts. NULL when the inputs name none.
    expected_profit double,                -- Sum of expected_profit over the ranked products.
    expected_leftover double,              -- Sum of their expected_leftover.
    expected_waste_cost double,            -- Sum of their expected_waste_cost.
    expected_lost_sales double,            -- Sum of their expected_lost_sales.
    assumed_targets json,                  -- The default target of each peer group, with an empty key for no group. NULL when targets were given.
    row_account json,                      -- How many rows of demand were read, counted, subtracted and left out, by reason.
    total_order double,                    -- Units to order, over all products, ranked or not.
    total_profit double,                   -- Profit expected of those orders.
    total_waste_cost double,               -- What their leftovers are expected to cost.
    action_notices varchar[]               -- Those of the notices that call for action.
);
