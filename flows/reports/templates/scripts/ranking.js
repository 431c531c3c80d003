// The ranking: search, filters, sorting and paging.

const PAGE_ROWS = 25;
const PHONE_PAGE_ROWS = 10;
const ADVICE_ORDER = ["keep", "watch", "curtail"];
const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

const ascending = (key) => (a, b) => (key(a) > key(b)) - (key(a) < key(b));
const descending = (key) => (a, b) => ascending(key)(b, a);

const numberColumn = (name, header, text) => ({
  name: `${name} number`,
  header,
  falls: true,
  sort: descending((product) => product[name] ?? Infinity),
  cell: (product) => [text(product[name], product)],
});

// `sort` orders the rows on the first click; `falls` says that it puts the largest first.
const COLUMNS = [
  {
    name: "rank",
    header: "Rank",
    sort: ascending((product) => product.place),
    cell: (product) => [
      element("strong", {}, whole(product.rank)),
      element("small", {}, couldBe(product)),
    ],
  },
  {
    name: "product",
    header: "Product",
    sort: (a, b) => collator.compare(a.title, b.title),
    cell: (product) => [linkTo(product), element("small", {}, identity(product))],
  },
  {
    name: "advice",
    header: "Advice",
    sort: ascending((product) => ADVICE_ORDER.indexOf(product.advice)),
    cell: (product) => [
      badge(product.advice),
      product.label ? element("small", {}, product.label) : "",
      hasNewAdvice(product) ? element("small", {}, `was ${product.previous_advice}`) : "",
      flag(product),
    ],
  },
  ...(hasMoney
    ? [
        numberColumn("recommended_order", "Order", units),
        numberColumn("recommended_chance", "Chance", chance),
        numberColumn("expected_profit", "Expected profit", inMoney),
        numberColumn("expected_waste_cost", "Waste", inMoney),
      ]
    : [
        numberColumn("order_quantity", "Order for target", (_, each) => orderForTarget(each)),
        numberColumn("expected_profit_order_quantity", "Order for average", (size) => order(size)),
      ]),
  numberColumn("mean_demand", "Expected demand", (demand) => amount(demand)),
  {
    name: "range",
    header: "Best chance",
    falls: true,
    sort: (a, b) => b.profitability - a.profitability || a.rank - b.rank,
    cell: (product) => [
      chance(product.profitability),
      meter(product),
      element("small", {}, chanceRange(product.profitability_low, product.profitability_high)),
    ],
  },
];

const view = { column: COLUMNS[0], isReversed: false, rows: PAGE_ROWS };

function identity(product) {
  const id = product.title === product.product_id ? "" : clipped(product.product_id, 200);
  const abc = product.abc_class && `class ${product.abc_class}`;
  return [id, isGrouped ? product.group.name : "", abc].filter(Boolean).join(" · ");
}

const hasNewAdvice = (product) => ![null, product.advice].includes(product.previous_advice);

const ADVICE_FILTERS = {
  "": () => true,
  curtail: (product) => ["curtail", "loses_money", "under_target"].includes(product.verdict),
  changed: hasNewAdvice,
  flagged: (product) => product.flag !== null,
  new: (product) => product.previous_advice === null,
};

function flag({ flag: text, warnings }) {
  return text ? element("small", { class: "flag", title: warnings ?? "" }, text) : "";
}

function meter(product) {
  const { profitability: at, profitability_low: low, profitability_high: high } = product;
  const style = Object.entries({ at, low, high, line: data.line })
    .map(([name, value]) => `--${name}:${100 * value}%`)
    .join(";");
  return element("div", { class: `meter ${product.advice}`, style }, element("i", {}));
}

function matchingProducts() {
  const group = byId("group-filter").value;
  const advice = byId("advice-filter").value;
  const hasAdvice = ADVICE_FILTERS[advice] ?? ((product) => product.verdict === advice);
  const members = group === "" ? products : groups[group].members;
  return members.filter(hasAdvice).filter(searchIn("search"));
}

function drawRanking() {
  const matching = matchingProducts().sort(view.column.sort);
  if (view.isReversed) matching.reverse();
  const shown = matching.slice(0, view.rows);
  const cellsOf = (product) =>
    COLUMNS.map(({ name, header, cell }) =>
      element("td", { class: name, "data-label": header }, ...cell(product)),
    );
  const rows = shown.map((product) => element("tr", {}, ...cellsOf(product)));
  if (isGrouped && view.column === COLUMNS[0]) headGroups(rows, shown);
  byId("ranking-table").tBodies[0].replaceChildren(...rows);
  for (const column of COLUMNS) {
    const direction = Boolean(column.falls) === view.isReversed ? "ascending" : "descending";
    if (column === view.column) column.heading.setAttribute("aria-sort", direction);
    else column.heading.removeAttribute("aria-sort");
  }
  byId("ranking-count").textContent = countSentence(shown.length, matching.length);
  byId("show-more").hidden = byId("show-all").hidden = shown.length === matching.length;
}

/** Ranks start again in each group, so its first row carries the group's name. */
function headGroups(rows, shown) {
  shown.forEach(({ group }, place) => {
    if (group === shown[place - 1]?.group) return;
    rows[place].className = "opens-group";
    rows[place].cells[0].dataset.group = group.name;
  });
}

function countSentence(shown, matching) {
  const where = products.length < data.rankedCount ? " on this page" : "";
  if (matching === 0) return `No ranked product${where} matches.`;
  const kind = matching < products.length ? "matching" : "ranked";
  return `Showing ${whole(shown)} of ${whole(matching)} ${kind}${where}.`;
}

function showRows(rows) {
  view.rows = rows;
  drawRanking();
}

/** The button may vanish, so the keyboard's place moves to the first new row. */
function extendRows(rows) {
  const firstNew = view.rows;
  showRows(rows);
  byId("ranking-table").tBodies[0].rows[firstNew].querySelector("a").focus({ preventScroll: true });
}

function startRanking() {
  // A catalog that nearly fits one page is better shown whole.
  const pageRows = matchMedia("(max-width: 720px)").matches ? PHONE_PAGE_ROWS : PAGE_ROWS;
  const firstRows = products.length <= 2 * pageRows ? products.length : pageRows;
  for (const column of COLUMNS) {
    const button = element("button", { type: "button" }, column.header);
    button.addEventListener("click", () => {
      view.isReversed = view.column === column && !view.isReversed;
      view.column = column;
      drawRanking();
    });
    column.heading = element("th", { scope: "col", class: column.name }, button);
    byId("ranking-table").tHead.rows[0].append(column.heading);
  }
  offerGroups(byId("group-filter"), groups);
  for (const id of ["search", "group-filter", "advice-filter"]) {
    byId(id).addEventListener("input", () => showRows(firstRows));
  }
  byId("show-more").addEventListener("click", () => extendRows(view.rows + 2 * pageRows));
  byId("show-all").addEventListener("click", () => extendRows(Infinity));
  for (const link of document.querySelectorAll("a[data-advice]")) {
    link.addEventListener("click", () => {
      byId("search").value = byId("group-filter").value = "";
      byId("advice-filter").value = link.dataset.advice;
      view.column =
        COLUMNS.find(({ name }) => name === `${link.dataset.sort} number`) ?? COLUMNS[0];
      view.isReversed = false;
      showRows(firstRows);
    });
  }
  showRows(firstRows);
}
