// A product's past sales, and its forecast. flows/reports/curves.py has the lines.

// Older records model a daily product's profit, which has no lines in units.
const hasDemandForecast = (product) => isMonthly(product) || product.model === "plan";

function drawHistory(product) {
  const first = product.quantity.findIndex((sales) => sales !== null);
  const sales = product.quantity.slice(first);
  const labels = [...sales, null].map((_, month) => monthName(data.firstMonth + first + month));
  const coming = labels.at(-1);
  const datasets = [
    { ...bars("Sales", sales), maxBarThickness: 44 },
    marker(`Expected, ${coming}`, { x: coming, y: product.mean_demand }, "deep", "circle"),
  ];
  if (isMonthly(product)) {
    const past = curves.fitted(product.row).slice(first);
    const fitted = curve("Fitted model", [...past, product.mean_demand], "deep");
    if (past.some((value) => value !== null)) datasets.push(fitted);
  }
  if (hasDemandForecast(product) && !isByMoney) {
    const needed = labels.map(() => product.target_demand);
    datasets.push(curve("Needed for target", needed, "curtail", DASHED));
  }
  draw("history", { data: { labels, datasets }, options: byPeriod() });
  byId("history-caption").textContent = `The review uses ${whole(product.months)} months.`;
}

function drawForecast(product) {
  byId("forecast-figure").hidden = !hasDemandForecast(product);
  if (byId("forecast-figure").hidden) return;
  const [from, end] = curves.bin_range(product.row);
  const all = curves.bin_chances(product.row);
  const width = (end - from) / all.length;
  // A few whole units fill only the first bins.
  const chances = all.slice(0, Math.max(all.findLastIndex((each) => each > 2e-4) + 1, 5));
  const to = from + width * chances.length;
  const bins = chances.map((y, bin) => ({ x: from + (bin + 0.5) * width, y }));
  const needed = product.target_demand;
  // A far target would squeeze the bars into a sliver.
  const isNear = !isByMoney && needed > from - (to - from) / 2 && needed < to + (to - from) / 2;
  const line = [0, Math.max(...chances)].map((y) => ({ x: needed, y }));
  const ends = isNear ? [Math.min(from, needed - width), Math.max(to, needed + width)] : [from, to];
  draw("forecast", {
    data: {
      datasets: [
        { ...bars("Chance", bins), categoryPercentage: 1 },
        ...(isNear ? [curve("Needed for target", line, "curtail", DASHED)] : []),
      ],
    },
    options: {
      scales: {
        x: valueAxis("Demand in the month", ...ends),
        y: axis("Chance", {
          beginAtZero: true,
          ticks: { maxTicksLimit: 6, callback: (at) => `${+(100 * at).toFixed(1)}%` },
        }),
      },
      plugins: {
        tooltip: {
          displayColors: false,
          filter: (item) => item.datasetIndex === 0,
          callbacks: {
            title: ([item]) =>
              item && `About ${amount(Math.abs(item.parsed.x) < width / 1e3 ? 0 : item.parsed.x)}`,
            label: (item) => chance(item.parsed.y),
          },
        },
      },
    },
  });
  const [low, high] = curves.likely_demand(product.row).map((size) => amount(size));
  byId("forecast-caption").textContent = [
    low === high
      ? `Most likely the demand is ${low}.`
      : `Four times in five the demand lies between ${low} and ${high}.`,
    isNear || isByMoney ? "" : `The target lies far to the ${needed < from ? "left" : "right"}.`,
  ].join(" ");
}
