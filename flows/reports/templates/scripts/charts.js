// What all charts share: the page's colours and type, and a few kinds of series.

const pageStyle = getComputedStyle(document.documentElement);
const colour = (name) => pageStyle.getPropertyValue(`--${name}`).trim();

Chart.defaults.animation = false;
Chart.defaults.locale = "en-US";
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.devicePixelRatio = Math.max(2, window.devicePixelRatio); // sharp on paper too
Chart.defaults.color = colour("muted");
Chart.defaults.borderColor = "#edeae3";
Chart.defaults.font.family = colour("sans");
Chart.defaults.plugins.legend.align = "start";
Object.assign(Chart.defaults.plugins.legend.labels, {
  usePointStyle: true,
  boxHeight: 8,
  sort: (a, b) => a.datasetIndex - b.datasetIndex,
});

// Chart.js has no option for a gap under its legend, and marks at 100% would touch it.
Chart.register({
  id: "legendGap",
  beforeInit({ legend }) {
    const fit = legend.fit.bind(legend);
    legend.fit = () => {
      fit();
      if (legend.height > 0) legend.height += 10;
    };
  },
});

// A chart is a bitmap: drawn for the screen and shrunk onto paper, its labels would be too small.
const PAPER_WIDTH = 700;
window.addEventListener("beforeprint", () => {
  const scale = Math.min(PAPER_WIDTH / document.querySelector("main").clientWidth, 1);
  for (const chart of Object.values(Chart.instances))
    chart.resize(chart.width * scale, chart.height);
});
window.addEventListener("afterprint", () => {
  for (const chart of Object.values(Chart.instances)) chart.resize();
});

function draw(id, config) {
  Chart.getChart(id)?.destroy();
  return new Chart(byId(id), config);
}

function curve(label, data, name, more = {}) {
  const style = { borderColor: colour(name), backgroundColor: colour(name), borderWidth: 2 };
  return { type: "line", label, data, ...style, pointRadius: 0, pointStyle: "line", ...more };
}

function marker(label, point, name, pointStyle) {
  const style = { showLine: false, pointRadius: 6, pointHoverRadius: 8, pointStyle, clip: false };
  return curve(label, [point], name, { ...style, order: -1 });
}

function bars(label, values, fill = "#b4cdd9") {
  const style = { backgroundColor: fill, pointStyle: "rect", categoryPercentage: 0.95 };
  return { type: "bar", label, data: values, order: 1, ...style };
}

const DASHED = { borderDash: [6, 4], borderWidth: 1.5 };

const axis = (text, more = {}) => ({ type: "linear", title: { display: true, text }, ...more });

const valueAxis = (text, min, max) =>
  axis(text, {
    min,
    max,
    offset: false,
    grid: { display: false, offset: false },
    ticks: { includeBounds: false, maxRotation: 0, maxTicksLimit: 8 },
  });

/** The options of a chart of units by month or by day. */
const byPeriod = () => ({
  interaction: { mode: "nearest", axis: "x", intersect: false },
  scales: {
    x: { grid: { display: false }, ticks: { maxRotation: 0, autoSkipPadding: 24 } },
    y: axis("Units", { beginAtZero: true, ticks: { maxTicksLimit: 6 } }),
  },
  plugins: {
    tooltip: { callbacks: { label: (item) => `${item.dataset.label}: ${amount(item.parsed.y)}` } },
  },
});

const chanceAxis = (text) =>
  axis(text, { min: 0, max: 1, ticks: { stepSize: 0.25, callback: (at) => `${100 * at}%` } });

const evenSteps = (from, to, count) =>
  Array.from({ length: count + 1 }, (_, step) => from + ((to - from) * step) / count);
