// The chart of the ranks that each product could hold.

const MOST_BARS = 30;
const ADVICE_MARKS = {
  keep: { pointStyle: "triangle", rotation: 0, radius: 6 },
  watch: { pointStyle: "circle", rotation: 0, radius: 4.5 },
  curtail: { pointStyle: "triangle", rotation: 180, radius: 6 },
};
const PARTS = {
  ends: (members) => [...members.slice(0, MOST_BARS / 2), ...members.slice(-MOST_BARS / 2)],
  top: (members) => members.slice(0, MOST_BARS),
  bottom: (members) => members.slice(-MOST_BARS),
  spread: (members) =>
    evenSteps(0, members.length - 1, MOST_BARS - 1).map((place) => members[Math.round(place)]),
};

function startIntervals() {
  offerGroups(byId("interval-group"), groups);
  byId("interval-group").value = fullest(groups).place;
  byId("interval-group-label").hidden = groups.length === 1;
  byId("interval-group").addEventListener("change", drawIntervals);
  byId("interval-part").addEventListener("change", drawIntervals);
  drawIntervals();
}

function drawIntervals() {
  const group = groups[byId("interval-group").value];
  const isLong = group.members.length > MOST_BARS;
  const shown = isLong ? PARTS[byId("interval-part").value](group.members) : group.members;
  byId("interval-part-label").hidden = !isLong;
  const isSample = isLong && byId("interval-part").value === "spread";
  const skipsRanks = (product, place) => place > 0 && product.rank > shown[place - 1].rank + 1;
  const gap = isSample ? -1 : shown.findIndex(skipsRanks);
  byId("interval-caption").textContent = [
    shown.length < group.size ? `These are ${shown.length} of ${whole(group.size)} products.` : "",
    gap < 0 ? "" : "The line stands for the ranks left out.",
  ].join(" ");
  byId("intervals").parentElement.style.height = `${70 + shown.length * (isLong ? 21 : 26)}px`;

  const openClicked = (_, [hit]) => hit && (location.hash = addressOf(shown[hit.index]));
  const describe = ({ dataIndex }) => {
    const product = shown[dataIndex];
    return `Rank ${whole(product.rank)}, ${couldBe(product)}; ${product.advice}`;
  };
  draw("intervals", {
    data: { labels: shown.map((product) => product.title), datasets: intervalSeries(shown) },
    options: {
      indexAxis: "y",
      interaction: { mode: "index", axis: "y", intersect: false },
      onClick: openClicked,
      layout: { padding: { right: 8 } },
      scales: { x: rankAxis(shown), y: nameAxis(shown, gap) },
      plugins: {
        legend: { display: false },
        tooltip: {
          displayColors: false,
          filter: (item) => item.datasetIndex === 0,
          callbacks: { label: describe },
        },
      },
    },
  });
}

function intervalSeries(shown) {
  const colours = shown.map((product) => colour(product.advice));
  const each = (key) => shown.map((product) => ADVICE_MARKS[product.advice][key]);
  return [
    {
      type: "line",
      data: shown.map((product) => product.rank),
      showLine: false,
      clip: false,
      backgroundColor: colours,
      borderColor: colours,
      pointStyle: each("pointStyle"),
      pointRotation: each("rotation"),
      pointRadius: each("radius"),
      pointHoverRadius: 7,
    },
    {
      type: "bar",
      data: shown.map((product) => [product.rank_low - 0.45, product.rank_high + 0.45]),
      backgroundColor: colours.map((solid) => `${solid}45`),
      barThickness: 13,
      borderRadius: 4,
      borderSkipped: false,
    },
  ];
}

function rankAxis(shown) {
  const first = Math.min(...shown.map((product) => product.rank_low));
  const last = Math.max(...shown.map((product) => product.rank_high));
  return axis("Rank (1 is best)", {
    position: "top",
    min: first - 0.5,
    max: last + 0.5,
    ticks: { precision: 0, includeBounds: false, maxRotation: 0 },
    afterBuildTicks: (scale) => {
      const ranks = scale.ticks.filter((tick) => Number.isInteger(tick.value));
      scale.ticks = ranks.length ? ranks : [{ value: first }];
    },
  });
}

/** A line is drawn above the row numbered `gap`. */
function nameAxis(shown, gap) {
  function callback(_, place) {
    const room = Math.min(Math.floor(this.chart.width / 19), 40);
    return `${clipped(shown[place].title, room)}  #${whole(shown[place].rank)}`;
  }
  return {
    offset: true,
    grid: {
      offset: true,
      drawTicks: false,
      color: ({ index }) => (index === gap ? colour("ink") : "transparent"),
    },
    ticks: { autoSkip: false, padding: 10, color: colour("ink"), callback },
  };
}
