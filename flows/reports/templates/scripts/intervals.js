// The chart of the ranks that each product could hold.

const MOST_BARS = 30;
const MARKS = {
  keep: { pointStyle: "triangle", rotation: 0, radius: 6 },
  watch: { pointStyle: "circle", rotation: 0, radius: 4.5 },
  curtail: { pointStyle: "triangle", rotation: 180, radius: 6 },
  drop: { pointStyle: "rectRot", rotation: 0, radius: 6 },
};
const OFF_SALE_MARK = { pointStyle: "rect", rotation: 0, radius: 5 };
const PARTS = {
  ends: (members) => [...members.slice(0, MOST_BARS / 2), ...members.slice(-MOST_BARS / 2)],
  top: (members) => members.slice(0, MOST_BARS),
  bottom: (members) => members.slice(-MOST_BARS),
  spread: (members) =>
    evenSteps(0, members.length - 1, MOST_BARS - 1).map((place) => members[Math.round(place)]),
};

function startIntervals() {
  const offered = groups.filter((group) => group.members.some(standingOf));
  byId("certainty").hidden = offered.length === 0;
  if (offered.length === 0) return;
  offerGroups(byId("interval-group"), offered);
  byId("interval-group").value = fullest(offered).place;
  byId("interval-group-label").hidden = offered.length === 1;
  byId("interval-group").addEventListener("change", drawIntervals);
  byId("interval-part").addEventListener("change", drawIntervals);
  drawIntervals();
}

function drawIntervals() {
  const group = groups[byId("interval-group").value];
  const members = group.members.filter(standingOf);
  const isLong = members.length > MOST_BARS;
  const shown = isLong ? PARTS[byId("interval-part").value](members) : members;
  const standings = shown.map(standingOf);
  byId("interval-part-label").hidden = !isLong;
  const isSample = isLong && byId("interval-part").value === "spread";
  const skipsRanks = ([rank], at) => at > 0 && rank > standings[at - 1][0] + 1;
  const gap = isSample ? -1 : standings.findIndex(skipsRanks);
  byId("interval-caption").textContent = [
    isLong ? `These are ${shown.length} of ${isByMoney ? "the ordered" : whole(group.size)} products.` : "",
    gap < 0 ? "" : "The line stands for the ranks left out.",
  ].join(" ");
  byId("intervals").parentElement.style.height = `${70 + shown.length * (isLong ? 21 : 26)}px`;

  const openClicked = (_, [hit]) => hit && (location.hash = addressOf(shown[hit.index]));
  const describe = ({ dataIndex }) => {
    const [standing, { verdict }] = [standings[dataIndex], shown[dataIndex]];
    return `${STANDING} ${whole(standing[0])}, ${couldBe(standing)}; ${inWords(verdict)}`;
  };
  draw("intervals", {
    data: { labels: shown.map((product) => product.title), datasets: intervalSeries(shown) },
    options: {
      indexAxis: "y",
      interaction: { mode: "index", axis: "y", intersect: false },
      onClick: openClicked,
      layout: { padding: { right: 8 } },
      scales: { x: rankAxis(standings), y: nameAxis(shown, gap) },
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
  const colours = shown.map((product) => colour(product.verdict in MARKS ? product.verdict : "muted"));
  const each = (key) => shown.map((product) => (MARKS[product.verdict] ?? OFF_SALE_MARK)[key]);
  return [
    {
      type: "line",
      data: shown.map((product) => standingOf(product)[0]),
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
      data: shown.map(standingOf).map(([, low, high]) => [low - 0.45, high + 0.45]),
      backgroundColor: colours.map((solid) => `${solid}45`),
      barThickness: 13,
      borderRadius: 4,
      borderSkipped: false,
    },
  ];
}

function rankAxis(standings) {
  const first = Math.min(...standings.map(([, low]) => low));
  const last = Math.max(...standings.map(([, , high]) => high));
  return axis(`${STANDING} (1 is best)`, {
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
  const titles = shown.map((product) => product.title);
  function callback(_, place) {
    const room = Math.min(Math.floor(this.chart.width / 19), 40);
    return `${toldApart(titles, room)[place]}  #${whole(standingOf(shown[place])[0])}`;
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
