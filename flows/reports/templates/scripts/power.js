// The power curves of a comparison.

const { curves, wanted } = JSON.parse(byId("data").textContent);
const lastMonth = Math.max(...curves.map((each) => each.more_months.at(-1)));
const METHODS = {
  calibrated: ["Calibrated test", "link", {}],
  paper: ["Paper's test", "watch", DASHED],
};

draw("power", {
  data: {
    datasets: [
      ...curves.map(({ method, more_months, power }) => {
        const [label, name, style] = METHODS[method];
        const points = more_months.map((x, place) => ({ x, y: power[place] }));
        return curve(label, points, name, { ...style, clip: false });
      }),
      curve("Wanted", [0, lastMonth].map((x) => ({ x, y: wanted })), "muted", {
        borderDash: [2, 3],
        borderWidth: 1,
      }),
    ],
  },
  options: {
    interaction: { mode: "nearest", axis: "x", intersect: false },
    scales: {
      x: axis("More months of demand", {
        min: 0,
        max: lastMonth,
        ticks: { precision: 0, includeBounds: false, maxRotation: 0 },
      }),
      y: chanceAxis("Chance of showing a win"),
    },
    plugins: {
      legend: { labels: { filter: (item) => item.datasetIndex < curves.length } },
      tooltip: {
        callbacks: { label: (item) => `${item.dataset.label}: ${chance(item.parsed.y)}` },
      },
    },
  },
});
