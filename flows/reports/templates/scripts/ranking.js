// The ranking: search, filters, sorting and paging.

const PAGE_ROWS = 25;
const PHONE_PAGE_ROWS = 10;
const VERDICTS = ["keep", "watch", "curtail", "drop", "out_of_season", "discontinued", null];
const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

const ascending = (key) => (a, b) => (key(a) > key(b)) - (key(a) < key(b));
const descending = (key) => (a, b) => ascending(key)(b, a);
const small = (text) => element("small", {}, text);
const isKnown = (value) => value !== null && value !== undefined;

// Within its group, a product with an order but no rank comes before those without either.
const tier = (product) => (standingOf(product) ? 0 : product.recommended_order > 0 ? 1 : 2);
const listed = [...products, ...unranked].sort(
  (a, b) => a.group.place - b.group.place || tier(a) - tier(b),
);
listed.forEach((product, line) => (product.line = line));
const highestProfit = Math.max(...products.map((product) => product.profit_high), 1e-9);

const numberColumn = (name, header, text, more = () => []) => ({
  name: `${name} number`,
  header,
  falls: true,
  sort: descending((product) => product[name] ?? -Infinity),
  cell: (product) => (isKnown(product[name]) ? [text(product[name]), ...more(product)] : []),
});

function likelyProfit(product) {
  if (!isKnown(product.profit_low) || !product.recommended_order) return [];
  const { expected_profit: at, profit_low: low, profit_high: high } = product;
  const shares = mapValues({ at, low, high }, (profit) => Math.max(profit, 0) / highestProfit);
  return [isByMoney ? meter(product, shares) : "", small(profitRange(product))];
}

function likelyChance(product) {
  const { profitability: at, profitability_low: low, profitability_high: high } = product;
  return [meter(product, { at, low, high, line: data.line }), small(chanceRange(low, high))];
}

// `sort` orders the rows on the first click; `falls` says that it puts the largest first.
const COLUMNS = [
  {
    name: "rank",
    header: STANDING,
    sort: ascending((product) => product.line),
    cell: (product) => {
      const standing = standingOf(product);
      if (!standing) return ["–"];
      return [element("strong", {}, whole(standing[0])), small(couldBe(standing))];
    },
  },
  {
    name: "product",
    header: "Product",
    sort: (a, b) => collator.compare(a.title, b.title),
    cell: (product) => [
      product.rank ? linkTo(product) : element("bdi", {}, clipped(product.title, 200)),
      small(identity(product)),
      product.rank ? "" : small(`Not ranked: ${clipped(product.reason, 200)}`),
    ],
  },
  {
    name: "verdict-cell",
    header: "Verdict",
    sort: ascending((product) => VERDICTS.indexOf(product.verdict)),
    cell: (product) => [
      badge(product.verdict),
      hasNewVerdict(product) ? small(`was ${inWords(product.previous_verdict)}`) : "",
      flag(product),
    ],
  },
  !isByMoney && numberColumn("profitability", "Best chance", chance, likelyChance),
  hasMoney && numberColumn("recommended_order", "Order", units),
  hasMoney && numberColumn("expected_profit", "Expected profit", inMoney, likelyProfit),
  hasMoney && numberColumn("expected_waste_cost", "Waste", inMoney),
  !hasMoney && {
    ...numberColumn("order_quantity", "Order for target"),
    cell: (product) => (product.rank ? [orderForTarget(product)] : []),
  },
  isKnown(products[0].past_year_margin) &&
    numberColumn("past_year_margin", "Past year's margin", inMoney),
].filter(Boolean);

const view = { column: COLUMNS[0], isReversed: false, rows: PAGE_ROWS };

function identity(product) {
  const id = product.title.includes(product.product_id) ? "" : clipped(product.product_id, 200);
  return [id, isGrouped ? product.group.name : ""].filter(Boolean).join(" · ");
}

const hasNewVerdict = (product) =>
  isKnown(product.previous_verdict) && product.previous_verdict !== product.verdict;

const FILTERS = {
  "": () => true,
  changed: hasNewVerdict,
  flagged: (product) => product.warnings || product.is_reliable === false,
  new: (product) => product.previous_verdict === null,
  unranked: (product) => !product.rank,
};

function flag({ flag: text, warnings }) {
  return text ? element("small", { class: "flag", title: warnings ?? "" }, text) : "";
}

function meter(product, shares) {
  const style = Object.entries(shares)
    .map(([name, value]) => `--${name}:${100 * value}%`)
    .join(";");
  return element("div", { class: `meter ${product.verdict}`, style }, element("i", {}));
}

function matchingProducts() {
  const [group, chosen] = ["group-filter", "verdict-filter"].map((id) => byId(id).value);
  return listed
    .filter((product) => group === "" || product.group === groups[group])
    .filter(FILTERS[chosen] ?? ((product) => (product.verdict ?? "none") === chosen))
    .filter(searchIn("search"));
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
  const where = listed.length < data.productCount ? " on this page" : "";
  if (matching === 0) return `No product${where} matches.`;
  const kind = matching < listed.length ? " matching" : "";
  return `Showing ${whole(shown)} of ${whole(matching)}${kind}${where}.`;
}

function showRows(rows) {
  view.rows = rows;
  drawRanking();
}

/** The button may vanish, so the keyboard's place moves to the first new row. */
function extendRows(rows) {
  const firstNew = view.rows;
  showRows(rows);
  byId("ranking-table").tBodies[0].rows[firstNew].querySelector("a")?.focus({ preventScroll: true });
}

function startRanking() {
  // A catalog that nearly fits one page is better shown whole.
  const pageRows = matchMedia("(max-width: 720px)").matches ? PHONE_PAGE_ROWS : PAGE_ROWS;
  const firstRows = listed.length <= 2 * pageRows ? listed.length : pageRows;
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
  for (const id of ["search", "group-filter", "verdict-filter"]) {
    byId(id).addEventListener("input", () => showRows(firstRows));
  }
  byId("show-more").addEventListener("click", () => extendRows(view.rows + 2 * pageRows));
  byId("show-all").addEventListener("click", () => extendRows(Infinity));
  for (const link of document.querySelectorAll("a[data-verdict]")) {
    link.addEventListener("click", () => {
      byId("search").value = byId("group-filter").value = "";
      byId("verdict-filter").value = link.dataset.verdict;
      view.column = COLUMNS[0];
      view.isReversed = false;
      showRows(firstRows);
    });
  }
  showRows(firstRows);
}
