-- One row per ordered pair in a group, latest month, under the paper's method only. Query it through comparisons.
create table paper_comparisons (
    product_a varchar not null,       -- The challenger.
    product_b varchar not null,       -- The defender.
    statistic double not null,        -- W: a's index on b's costs, less b's index.
    critical_value double not null,   -- c0 at the Bonferroni level.
    is_significant boolean not null   -- True when a beats b.
);
