// The most profit that each number of products, and each budget, would allow.

function startLimits() {
  const measures = { products: ["Products ordered", whole], budget: ["Cost of the orders", inMoney] };
  for (const [measure, [title, inWords]] of Object.entries(measures)) {
    const rows = data.frontier.filter((row) => row.measure === measure);
    const pointOf = (row) => ({ x: row.amount, y: row.expected_profit });
    const today = pointOf(rows.find((row) => row.is_today));
    const datasets = [
      curve("Best plan", rows.map(pointOf), "deep"),
      marker(`This plan: ${inWords(today.x)}`, today, "keep", "circle"),
    ];
    draw(`by-${measure}`, {
      data: { datasets },
      options: {
        interaction: { mode: "nearest", axis: "x", intersect: false },
        scales: {
          x: valueAxis(title, 0, 1.03 * rows.at(-1).amount),
          y: axis("Expected profit", { beginAtZero: true, grace: "5%", ticks: { maxTicksLimit: 6 } }),
        },
        plugins: {
          tooltip: {
            displayColors: false,
            callbacks: {
              title: ([item]) => item && `${title}: ${inWords(item.parsed.x)}`,
              label: (item) => inMoney(item.parsed.y),
            },
          },
        },
      },
    });
  }
}
