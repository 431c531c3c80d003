-- One row per precomputed critical value of the paper's test: those shipped, and those built for this store.
create table critical_values (
    alpha double not null,      -- Level of the one test, after any Bonferroni division.
    min_index double not null,  -- The paper's E.
    delta double not null,      -- The margin of a win, in index units.
    n_a double not null,        -- Months of the challenger.
    n_b double not null,        -- Months of the defender.
    omega_a double,             -- The challenger's costs as one number. NULL stands for infinity.
    omega_b double,             -- The defender's costs as one number. NULL stands for infinity.
    c0 double not null          -- a beats b when W reaches this.
);
