// The orders of daily and weekly products, a week at a time.

const FIRST_PLAN_ROWS = matchMedia("(max-width: 720px)").matches ? 10 : 20;

const plan = data.plan && {
  ...data.plan,
  products: rowsOf(data.plan.columns),
  quantity: decoded(Float64Array, data.plan.quantity),
  demand: unpacked(data.plan.demand),
};

/** Null on a day that starts none of the product's selling periods. */
const ordersOf = ({ row }) =>
  Array.from(
    plan.quantity.subarray(row * plan.days.length, (row + 1) * plan.days.length),
    (order) => (Number.isNaN(order) ? null : order),
  );
const sumOf = (orders) => orders.reduce((sum, order) => sum + order, 0);

function startPlan() {
  const ends = (week) => new Set([week[0], week.at(-1)].map((day) => plan.days[day]));
  byId("plan-week").append(
    ...plan.weeks.map((week, place) => new Option([...ends(week)].join(" to "), place)),
  );
  let most = FIRST_PLAN_ROWS;
  const redraw = () => drawPlan(most);
  for (const id of ["plan-week", "plan-search"]) byId(id).addEventListener("input", redraw);
  byId("plan-all").addEventListener("click", () => drawPlan((most = Infinity)));
  // A printed plan is worked from, so nothing may be missing from it.
  window.addEventListener("beforeprint", () => drawPlan(Infinity));
  window.addEventListener("afterprint", redraw);
  redraw();
}

function drawPlan(most) {
  const week = plan.weeks[byId("plan-week").value];
  const matching = plan.products
    .filter(searchIn("plan-search"))
    .filter((each) => sumOf(ordersOf(each)) > 0);
  const shown = matching.length > 2 * most ? matching.slice(0, most) : matching;
  const heading = (text, kind) => element("th", { scope: "col", class: kind }, ...text);
  const dayHeading = (day) => {
    const [weekday, ...date] = plan.days[day].split(" ");
    return heading([weekday, element("br", {}), date.join(" ")], "number day");
  };
  const headings = [
    heading(["Product"], ""),
    ...week.map(dayHeading),
    heading(["Total"], "number"),
  ];
  const rows = shown.flatMap((product, place) => {
    const opensGroup = isGrouped && product.peer_group !== shown[place - 1]?.peer_group;
    const name = clipped(product.peer_group ?? "(no group)", 200);
    const group = element(
      "tr",
      { class: "group" },
      element("th", { colspan: week.length + 2 }, name),
    );
    return [...(opensGroup ? [group] : []), planRow(product, week)];
  });
  byId("plan-table").replaceChildren(
    element("thead", {}, element("tr", {}, ...headings)),
    element("tbody", {}, ...rows),
  );
  byId("plan-count").textContent = matching.length
    ? `Showing ${whole(shown.length)} of ${whole(matching.length)} products with orders.`
    : "No product with orders matches.";
  byId("plan-all").hidden = shown.length === matching.length;
}

const rankedIds = new Set(products.map((product) => product.product_id));

function planRow(product, week) {
  const orders = ordersOf(product).slice(week[0], week.at(-1) + 1);
  const cell = (order) =>
    element(
      "td",
      { class: `number day ${order ? "order" : "none"}` },
      order === null ? "" : units(order),
    );
  const name = rankedIds.has(product.product_id)
    ? [linkTo(product)]
    : [element("bdi", {}, clipped(product.title, 200)), " ", element("small", {}, "not ranked")];
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, ...name),
    ...orders.map(cell),
    element("td", { class: "number" }, units(sumOf(orders))),
  );
}
