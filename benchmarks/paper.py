"""Regenerate Su and Pearn (2011): Tables 2 to 4, both examples, and Figures 1 to 3.

    python benchmarks/paper.py [--figures FOLDER]

Prints Markdown, with the printed value in brackets after each computed one.
"""

import argparse
from pathlib import Path

import numpy as np
import paper_published as published
from paper_figures import save_figures
from paper_published import OMEGA, TABLE_2, TABLE_3, TABLE_4, two_against_one

from shelfrank.core.paper.critical_value import critical_value
from shelfrank.core.paper.multiple_comparisons import false_claim_rate, true_level
from shelfrank.core.paper.sample_size import power, required_months
from shelfrank.core.paper.statistic_distribution import statistic_tail
from shelfrank.core.profitability import convert_index
from shelfrank.flows import compare


def print_table(title, headers, rows):
    print(f"\n## {title}\n")
    for cells in (headers, ["---"] * len(headers), *rows):
        print(f"| {' | '.join(map(str, cells))} |")


def span(values, spec):
    return f"{values.min():{spec}} to {values.max():{spec}}"


def table_2():
    pair, min_index, delta = two_against_one(TABLE_2["n"]), TABLE_2["min_index"], TABLE_2["delta"]
    c0 = critical_value(pair, level=0.05, min_index=min_index, delta=delta)
    rows = {}
    for row, value in zip(TABLE_2, c0, strict=True):
        cells = rows.setdefault((row["min_index"], int(row["n"])), [])
        cells.append(f"{value:.4f} ({row['printed']:.3f})")
    headers = ["E", "n", *(f"δ = {each}" for each in np.unique(delta))]
    print_table("Table 2: critical values", headers, [[*key, *row] for key, row in rows.items()])
    size = statistic_tail(TABLE_2["printed"], pair, min_index + delta, min_index)
    print(
        f"\nComputed less printed: {span(c0 - TABLE_2['printed'], '.3f')}. True level of the "
        f"printed values: {span(size, '.2%')}. Furthest from the independent computation: "
        f"{np.abs(c0 - TABLE_2['exact']).max():.0e}."
    )


def table_3():
    months = required_months(
        OMEGA["II"],
        OMEGA["I"],
        TABLE_3["better_index"],
        level=0.05,
        min_index=TABLE_3["min_index"],
        wanted_power=TABLE_3["power"],
    )
    rows = {}
    for row, value in zip(TABLE_3, months, strict=True):
        cells = rows.setdefault((row["min_index"], row["better_index"]), [])
        cells.append(f"{value:.0f} ({row['printed']:.0f})")
    headers = ["E", "better index", *(f"power {each}" for each in np.unique(TABLE_3["power"]))]
    print_table("Table 3: months needed", headers, [[*key, *row] for key, row in rows.items()])
    print(
        f"\nComputed over printed: {span(months / TABLE_3['printed'] - 1, '+.1%')}. Equal to the "
        f"independent computation: {(months == TABLE_3['exact']).sum()} of {len(months)}."
    )


def table_4(w):
    c0 = critical_value(two_against_one(100), level=0.05, min_index=2, delta=np.array([*TABLE_4]))
    rows = [
        [f"{delta:.2f}", f"{value:.5f} ({printed:.3f})", "yes" if w >= value else "no"]
        for (delta, printed), value in zip(TABLE_4.items(), c0, strict=True)
    ]
    print_table("Table 4: by how much II beats I", ["δ", "c0", "W ≥ c0"], rows)


def example_1(result):
    pair = two_against_one(100)
    at_expected = {"level": 0.05, "min_index": 2.0}
    needed = required_months(OMEGA["II"], OMEGA["I"], 2.6, wanted_power=0.95, **at_expected)
    own_index = convert_index(2.0, OMEGA["I"], OMEGA["II"])
    rows = [
        ["index of I", "2.420", f"{result.b.capacity_index:.4f}"],
        ["index of II", "3.731", f"{result.a.capacity_index:.4f}"],
        ["index of II on I's costs", "3.480", f"{result.paper.converted_index:.4f}"],
        ["W", "1.059", f"{result.paper.statistic:.4f}"],
        ["c0", "0.399", f"{result.paper.critical_value:.4f}"],
        ["II wins by", "0.60", f"{result.paper.largest_delta:.4f}"],
        ["power at 2.6", "0.7723", f"{power(pair, 2.6, 2.0, **at_expected):.4f}"],
        ["months for power 0.95", "195", f"{needed:.0f}"],
        ["II's own index when it is 2.0 on I's costs", "1.908", f"{own_index:.4f}"],
    ]
    print_table("Example 1", ["", "printed", "computed"], rows)


def example_2():
    rows = []
    for a, b in [*published.EXAMPLE_2_P_VALUES, ("II", "III")]:
        result = compare(a, b, **published.INPUTS, method="paper")
        printed = published.EXAMPLE_2_P_VALUES.get((a, b))
        rows.append(
            [
                f"{a} beats {b}",
                "" if printed is None else f"{printed:.5f}",
                f"{result.paper.p_value:.6f}",
                "yes" if result.paper.p_value <= 0.05 / 3 else "no",
            ]
        )
    print_table("Example 2", ["claim", "printed p", "computed p", "p ≤ 0.05/3"], rows)


def error_rates():
    rows = [
        [
            index,
            f"{true_level(index, two_against_one(100), level=0.05, min_index=2):.1%}",
            *(f"{false_claim_rate(index, 100, k, alpha=0.05, min_index=2):.1%}" for k in (3, 20)),
        ]
        for index in (0.0, 1.0, 2.0, 2.5, 3.0, 3.5, 6.0)
    ]
    headers = ["true index", "one test, II against I", "any claim, 3 products", "20 products"]
    print_table("False claims between equal products (α = 0.05, E = 2, n = 100)", headers, rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--figures", type=Path, default=Path(__file__).parents[1] / "docs/images")
    folder = parser.parse_args().figures
    first_example = compare("II", "I", **published.INPUTS, method="paper")
    table_2()
    table_3()
    table_4(first_example.paper.statistic)
    example_1(first_example)
    example_2()
    error_rates()
    save_figures(folder)
    print(f"\nFigures 1 to 3 are in {folder}.")


if __name__ == "__main__":
    main()
