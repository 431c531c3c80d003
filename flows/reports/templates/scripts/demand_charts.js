// A product's past sales, and its forecast. flows/reports/curves.py has the lines.

function drawHistory(product) {
  const first = product.quantity.findIndex((sales) => sales !== null);
  const sales = product.quantity.slice(first);
  const labels = [...sales, null].map((_, month) => monthName(data.firstMonth + first + month));
  const coming = labels.at(-1);
  const datasets = [
    { ...bars("Sales", sales), maxBarThickness: 44 },
    marker(`Expected, ${coming}`, { x: coming, y: product.mean_demand }, "deep", "circle"),
  ];
  // The model of a daily or weekly product is of its profit, so it has no lines in units.
  if (isMonthly(product)) {
    const past = curves.fitted(product.place).slice(first);
    const fitted = curve("Fitted model", [...past, product.mean_demand], "deep");
    if (past.some((value) => value !== null)) datasets.push(fitted);
    const needed = labels.map(() => product.target_demand);
    datasets.push(curve("Needed for target", needed, "curtail", DASHED));
  }
  draw("history", { data: { labels, datasets }, options: byPeriod() });
  byId("history-caption").textContent = `The review uses ${whole(product.months)} months.`;
}

function drawForecast(product) {
  byId("forecast-figure").hidden = !isMonthly(product) && product.recommended_order === 0;
  if (byId("forecast-figure").hidden) return;
  const scale = isMonthly(product) ? 1 : product.price - product.cost;
  const inWords = isMonthly(product) ? (size) => amount(size) : inMoney;
  const [from, end] = curves.bin_range(product.place).map((edge) => edge * scale);
  const all = curves.bin_chances(product.place);
  const width = (end - from) / all.length;
  // A few whole units fill only the first bins.
  const filled = Math.max(all.findLastIndex((each) => each > 2e-4) + 1, 5);
  // No plan earns more than by selling out, so the last bar takes whatever lies beyond that.
  const most = isMonthly(product) ? Infinity : product.recommended_order * scale;
  const chances = all.slice(0, Math.min(filled, Math.max(Math.ceil((most - from) / width), 1)));
  chances[chances.length - 1] += sumOf(all.slice(chances.length, filled));
  const hasLosses = !isMonthly(product) && from <= 0 && chances[0] > 0.01;
  const to = from + width * chances.length;
  const bins = chances.map((y, bin) => ({ x: from + (bin + 0.5) * width, y }));
  const needed = product.target_demand * scale;
  // A far target would squeeze the bars into a sliver.
  const isNear = needed > from - (to - from) / 2 && needed < to + (to - from) / 2;
  const line = [0, Math.max(...chances)].map((y) => ({ x: needed, y }));
  const ends = isNear ? [Math.min(from, needed - width), Math.max(to, needed + width)] : [from, to];
  draw("forecast", {
    data: {
      datasets: [
        { ...bars("Chance", bins), categoryPercentage: 1 },
        ...(isNear
          ? [curve(isMonthly(product) ? "Needed for target" : "Target", line, "curtail", DASHED)]
          : []),
      ],
    },
    options: {
      scales: {
        x: valueAxis(isMonthly(product) ? "Demand in the month" : "Profit in the month", ...ends),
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
              item && `About ${inWords(Math.abs(item.parsed.x) < width / 1e3 ? 0 : item.parsed.x)}`,
            label: (item) => chance(item.parsed.y),
          },
        },
      },
    },
  });
  const [low, high] = curves.likely_demand(product.place).map((size) =>
    hasLosses && size === 0 ? "a loss" : inWords(Math.min(size * scale, most)),
  );
  byId("forecast-caption").textContent = [
    low === high
      ? `Most likely it is ${low}.`
      : `Four times in five it lies between ${low} and ${high}.`,
    hasLosses ? "The first bar includes the losses." : "",
    isNear ? "" : `The target lies far to the ${needed < from ? "left" : "right"}.`,
  ].join(" ");
}
