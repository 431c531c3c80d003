-- One row per ranked product, latest month: its costs, its demand fit and what it brings to a test.
create table fits (
    product_id varchar not null,                -- The catalog's id.
    peer_group varchar,                         -- The group it competes in.
    price double not null,                      -- Selling price of a unit.
    cost double not null,                       -- Purchase cost of a unit.
    disposal_cost double not null,              -- Cost of a unit left over. Negative for a salvage value.
    shortage_cost double not null,              -- Penalty for a unit of demand not met.
    omega double,                               -- The costs as the paper's one number. NULL stands for infinity.
    target_demand double not null,              -- Units that must sell to earn the target profit.
    mean_demand double not null,                -- Demand expected in the coming month.
    adjusted_sd double not null,                -- The sd that the limits use, after any adjustment.
    effective_months double not null,           -- mean_demand is as certain as an average of this many independent months.
    degrees_of_freedom double not null,         -- Degrees of freedom of adjusted_sd.
    serial_correlation double not null,         -- Lag-1 correlation that the limits allow for. 0 without adjustment, or if they allow for drift.
    tail_weight double not null,                -- Excess kurtosis that the limits allow for. 0 without adjustment.
    level double not null,                      -- Fitted demand in the coming month, season aside.
    slope double not null,                      -- Fitted change in demand a month.
    yearly_cos double not null,                 -- Coefficient of cos(2 pi j / 12), where j counts months from the coming one.
    yearly_sin double not null,                 -- Coefficient of sin(2 pi j / 12).
    half_yearly_cos double not null,            -- Coefficient of cos(4 pi j / 12).
    half_yearly_sin double not null,            -- Coefficient of sin(4 pi j / 12).
    score double,                               -- Profitability on the calibrated test's scale. NULL under the paper's method.
    lower_margin double,                        -- Distance from score to its lower limit at the Bonferroni level.
    defender_score double,                      -- The score with delta added to the index.
    upper_margin double,                        -- Distance from defender_score to its upper limit.
    forecast_sd double,                         -- Standard deviation of the coming month's demand, in units.
    sale_chance double,                         -- Chance of any sale in the coming month. 1 under a regression.
    sale_months double,                         -- sale_chance is as certain as a share of this many months. NULL when it is sure.
    scale_power double,                         -- A sale's size is bell-shaped when raised to this power. 0 stands for its log.
    scaled_centre double,                       -- Centre of the bell, on that scale.
    scaled_spread double,                       -- Spread of the bell, on that scale.
    spread_degrees double,                      -- Degrees of freedom of the bell, a Student's t. NULL for the normal.
    is_whole boolean,                           -- True when sizes are rounded to whole units.
    unbiasing double,                           -- The paper's factor b, which a regression applies to the index. Otherwise 1.
    scaled_sd double,                           -- adjusted_sd on that scale.
    scaled_target double,                       -- target_demand on that scale.
    scaled_omega double,                        -- omega as it acts on that scale. NULL stands for infinity.
    most_effective_months double,               -- What effective_months could grow to, as the level drifts. NULL for no end.
    location varchar                            -- The shop. NULL without --location-column.
);
