-- One row per product whose demand was fitted, latest month. The tests are on the model's residuals, on its own scale.
create table checks (
    month varchar not null,                    -- The review's month, as YYYY-MM.
    product_id varchar not null,               -- The catalog's id.
    ks_statistic double not null,              -- Kolmogorov-Smirnov distance from the fitted normal distribution.
    ks_p_value double not null,                -- Its p-value as in the paper. Too lenient, since the normal was fitted.
    lilliefors_statistic double not null,      -- The same distance.
    lilliefors_p_value double not null,        -- Its p-value allowing for the fitted mean and sd.
    shapiro_statistic double not null,         -- Shapiro-Wilk W.
    shapiro_p_value double not null,           -- Its p-value.
    shapiro_rounded_p_value double not null,   -- Its p-value allowing for rounded demand. The warning goes by this one.
    cv double not null,                        -- Residual sd over average demand.
    zero_share double not null,                -- Share of months with no demand.
    lag1_correlation double not null,          -- Correlation of each month's residual with the next month's.
    lag1_p_value double not null,              -- Its Ljung-Box p-value.
    trend_statistic double not null,           -- t statistic of the residuals' slope over time.
    trend_p_value double not null,             -- Its two-sided p-value.
    season_share double not null,              -- Share of the residual variance that a yearly wave explains. 0 under 24 months.
    season_p_value double not null,            -- Its p-value, by the F test.
    excess_kurtosis double not null,           -- Of the residuals, corrected for sample size. 0 for normal demand.
    has_failed boolean not null,               -- True when a check gave a warning.
    bend_statistic double,                     -- t statistic of a parabola through the residuals: a sign of drift.
    location varchar                           -- The shop. NULL without --location-column.
);
