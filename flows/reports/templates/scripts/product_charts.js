// The three charts of one product.

const DEMAND_FILL = "#b4cdd9";
const MODEL_NAMES = {
  steady: "a steady level",
  trend: "a trend",
  season: "a yearly season",
  "trend-season": "a trend and a yearly season",
};

/** The months from the product's first on, each with its demand or null. */
function historyOf(product) {
  const months = product.quantity.map((demand, place) => ({
    name: monthName(data.firstMonth + place),
    ahead: place - product.quantity.length,
    demand,
  }));
  return months.slice(months.findIndex((month) => month.demand !== null));
}

function drawHistory(product) {
  const coming = monthName(data.firstMonth + product.quantity.length);
  const past = historyOf(product);
  const labels = [...past.map((month) => month.name), coming];
  const fitted = past.map((month) => Math.max(fittedDemand(product, month.ahead), 0));
  const demand = past.map((month) => month.demand);
  const needed = labels.map(() => product.target_demand);
  draw("history", {
    data: {
      labels,
      datasets: [
        { ...bars("Demand", demand), maxBarThickness: 44 },
        curve("Fitted model", [...fitted, product.mean_demand], "deep"),
        curve("Needed for target", needed, "curtail", DASHED),
        marker(`Expected, ${coming}`, { x: coming, y: product.mean_demand }, "deep", "circle"),
      ],
    },
    options: {
      interaction: { mode: "nearest", axis: "x", intersect: false },
      scales: {
        x: { grid: { display: false }, ticks: { maxRotation: 0, autoSkipPadding: 24 } },
        y: axis("Units", { beginAtZero: true, ticks: { maxTicksLimit: 6 } }),
      },
      plugins: {
        tooltip: {
          callbacks: { label: (item) => `${item.dataset.label}: ${amount(item.parsed.y)}` },
        },
      },
    },
  });
  byId("history-caption").textContent =
    `${whole(product.months)} months, fitted with ${MODEL_NAMES[product.model] ?? product.model}. ` +
    "The dashed line is what must sell to earn the target.";
}

function bars(label, values) {
  const style = { backgroundColor: DEMAND_FILL, pointStyle: "rect", categoryPercentage: 0.95 };
  return { type: "bar", label, data: values, order: 1, ...style };
}

function drawHistogram(product) {
  const { mean_demand: mean, sd_demand: sd, target_demand: needed } = product;
  const isSteady = product.model === "steady";
  const values = historyOf(product)
    .filter((month) => month.demand !== null)
    .map(({ demand, ahead }) => (isSteady ? demand : demand - fittedDemand(product, ahead) + mean));
  const { width, bins } = binned(values);
  const from = Math.min(bins[0].x - width / 2, Math.max(mean - 3 * sd, 0));
  const to = Math.max(bins.at(-1).x + width / 2, mean + 3 * sd);
  const normal = evenSteps(from, to, 80).map((x) => ({
    x,
    y: (values.length * width * normalDensity((x - mean) / sd)) / sd,
  }));
  const top = Math.max(...[...bins, ...normal].map((point) => point.y));
  // A far target would squeeze the bars into a sliver.
  const isNear = needed > from - 3 * sd && needed < to + 3 * sd;
  const target = [0, top].map((y) => ({ x: needed, y }));
  draw("histogram", {
    data: {
      datasets: [
        bars("Months", bins),
        curve("Normal curve", normal, "deep"),
        ...(isNear ? [curve("Needed for target", target, "curtail", DASHED)] : []),
      ],
    },
    options: {
      scales: {
        x: axis("Units in a month", {
          offset: false,
          min: isNear ? Math.min(from, Math.max(needed - sd / 4, 0)) : from,
          max: isNear ? Math.max(to, needed + sd / 4) : to,
          grid: { display: false, offset: false },
          ticks: { includeBounds: false, maxRotation: 0, maxTicksLimit: 8 },
        }),
        y: axis("Months", { beginAtZero: true, ticks: { precision: 0, maxTicksLimit: 6 } }),
      },
      plugins: { tooltip: { enabled: false } },
    },
  });
  byId("histogram-caption").textContent = [
    isSteady ? "" : "Each past month is shifted to the coming month's level.",
    "The closer the bars follow the curve, the more the chance can be trusted.",
    isNear ? "" : `The sales needed lie far to the ${needed < from ? "left" : "right"}.`,
  ].join(" ");
}

/** Equal bins. For whole numbers they are whole too, or some would hold more values than others. */
function binned(values) {
  const least = Math.min(...values);
  const range = Math.max(...values) - least;
  const count = Math.ceil(1.4 * Math.sqrt(values.length));
  const isWhole = values.every(Number.isInteger);
  const width = isWhole ? Math.ceil((range + 1) / count) : (range * 1.0001) / count;
  const start = isWhole ? least - 0.5 : least;
  const binOf = (value) => Math.floor((value - start) / width);
  const bins = Array.from({ length: binOf(least + range) + 1 }, (_, bin) => ({
    x: start + (bin + 0.5) * width,
    y: 0,
  }));
  for (const value of values) bins[binOf(value)].y += 1;
  return { width, bins };
}

function drawOrders(product) {
  const { target_demand: needed, mean_demand: mean, sd_demand: sd } = product;
  const forAverage = product.expected_profit_order_quantity;
  const orders = [
    [`Order for target: ${orderForTarget(product)}`, product.order_quantity, "link", "rectRot"],
    [`Order for average: ${orderForAverage(product)}`, forAverage, "watch", "circle"],
  ].filter(([, quantity]) => quantity !== null);
  const quantities = orders.map(([, quantity]) => quantity);
  const most = Math.max(needed, mean, ...quantities);
  const to = most + Math.max(4 * sd, 0.6 * (most - needed));
  const from = Math.max(Math.min(needed, ...quantities) - Math.max(sd, 0.06 * (to - needed)), 0);
  const at = (x) => ({ x, y: chanceOfTarget(product, x) });
  const steps = [...evenSteps(needed, to, 200), ...quantities.filter((x) => x >= needed)];
  // No order under the needed sales can reach the target, so the curve may start with a jump.
  const points = [at(from), { x: needed, y: 0 }, ...steps.sort((a, b) => a - b).map(at)];
  draw("orders", {
    data: {
      datasets: [
        curve("Chance", points, "deep", { clip: false }),
        ...orders.map(([label, x, name, shape]) => marker(label, at(x), name, shape)),
      ],
    },
    options: {
      interaction: { mode: "nearest", axis: "x", intersect: false },
      scales: {
        x: axis("Units ordered", {
          min: from,
          max: to,
          grid: { display: false },
          ticks: { includeBounds: false, maxRotation: 0, maxTicksLimit: 8 },
        }),
        y: chanceAxis("Chance"),
      },
      plugins: {
        legend: { labels: { filter: (item) => item.datasetIndex > 0 } },
        tooltip: {
          displayColors: false,
          callbacks: {
            title: ([item]) => `Order ${amount(item.parsed.x)}`,
            label: (item) => (item.parsed.x < needed ? "Cannot reach it" : chance(item.parsed.y)),
          },
        },
      },
    },
  });
  byId("orders-caption").textContent = ordersCaption(product);
}

function ordersCaption(product) {
  const average = product.expected_profit_order_quantity;
  if (average === null) return "Leftovers cost nothing, so a larger order never does harm.";
  if (average < product.target_demand) {
    return "The order that earns most on average is too small to reach the target at all.";
  }
  return (
    `The order for the target has the best chance, ${chance(product.profitability)}. With the order ` +
    `that earns most on average it is ${chance(chanceOfTarget(product, average))}.`
  );
}
