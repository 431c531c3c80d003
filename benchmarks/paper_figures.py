"""The paper's Figures 1 to 3, computed afresh."""

import numpy as np
from matplotlib.figure import Figure
from paper_published import magazine_demand, two_against_one
from scipy.stats import norm

from shelfrank.core.paper.sample_size import power
from shelfrank.core.paper.statistic_distribution import statistic_cdf, statistic_density

MONTHS = (30, 50, 100, 150, 200)
COLOURS = ("#a6cee3", "#6baed6", "#3182bd", "#08519c", "#041f4a")


def distributions():
    figure = Figure(figsize=(11, 5), layout="constrained")
    panels = figure.subplots(2, 4, sharex=True, sharey="row")
    w = np.linspace(-2, 2, 161)
    indices = [(b, a) for b in (2.0, 2.5) for a in (2.0, 2.5)]
    for (index_b, converted_a), column in zip(indices, panels.T, strict=True):
        for function, panel in zip((statistic_cdf, statistic_density), column, strict=True):
            for months, colour in zip(MONTHS, COLOURS, strict=True):
                values = function(w, two_against_one(months), converted_a, index_b)
                panel.plot(w, values, color=colour, label=f"n = {months}")
        column[0].set_title(f"$I_{{A1}}$ = {index_b}, $I_{{A2}}^c$ = {converted_a}")
        column[1].set_xlabel("w")
    panels[0, 0].set_ylabel("CDF of W")
    panels[1, 0].set_ylabel("Density of W")
    panels[0, 0].legend(frameon=False)
    return figure


def power_curves():
    figure = Figure(figsize=(11, 3), layout="constrained")
    panels = figure.subplots(1, 4, sharey=True)
    for min_index, panel in zip((2.0, 2.2, 2.4, 2.6), panels, strict=True):
        better = min_index + np.linspace(0, 2.5, 51)
        for months, colour in zip(MONTHS, COLOURS, strict=True):
            pair = two_against_one(months)
            values = power(pair, better, min_index, level=0.05, min_index=min_index)
            panel.plot(better, values, color=colour, label=f"n = {months}")
        panel.set(title=f"$I_{{A1}}$ = {min_index}", xlabel="$I_{A2}^c$", ylim=(0, 1.02))
    panels[0].set_ylabel("Power")
    panels[0].legend(frameon=False)
    return figure


def histograms():
    figure = Figure(figsize=(11, 3), layout="constrained")
    panels = figure.subplots(1, 3, sharey=True)
    for (name, demand), panel in zip(magazine_demand().items(), panels, strict=True):
        edges = np.arange(demand.min() - 0.5, demand.max() + 1)
        panel.hist(demand, edges, color=COLOURS[0], edgecolor="white")
        x = np.linspace(edges[0] - 1, edges[-1] + 1)
        fitted = len(demand) * norm.pdf(x, demand.mean(), demand.std(ddof=1))
        panel.plot(x, fitted, color=COLOURS[3], label="fitted normal")
        panel.set(title=f"Magazine {name}", xlabel="Demand (thousands a month)")
        panel.locator_params(integer=True)
    panels[0].set_ylabel("Months")
    panels[0].legend(frameon=False)
    return figure


def save_figures(folder):
    folder.mkdir(parents=True, exist_ok=True)
    for number, draw in enumerate((distributions, power_curves, histograms), start=1):
        draw().savefig(folder / f"paper-figure-{number}.png", dpi=90)
