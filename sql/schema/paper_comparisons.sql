-- One row per ordered pair in a group, latest month, under the paper's method only. Query it through comparisons.
create table paper_comparisons (
    product_a varchar not null,       -- The challenger.
    product_b varchar not null,       -- The defender.
    statistic double not null,        -- a's lead: in score, or under the paper's method W, a's index on b's costs less b's.
    critical_value double not null,   -- The lead that a win takes at the Bonferroni level. Under the paper's method, c0.
    is_significant boolean not null,  -- True when a beats b.
    location varchar                  -- The shop. NULL without --location-column.
);
