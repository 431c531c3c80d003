// The chosen product. Its id is in the address, so links to it and the back button work.

const FIRST_RIVALS = 5;

function startProduct() {
  window.addEventListener("hashchange", openAddressed);
  // A second click on the same link changes no address.
  document.addEventListener("click", (event) => {
    if (event.target.closest("a")?.hash === location.hash) openAddressed();
  });
  if (!openAddressed()) showProduct(mostProfitable());
}

const mostProfitable = () =>
  products.reduce((best, each) => (each.expected_profit > best.expected_profit ? each : best));

function openAddressed() {
  const id = new URLSearchParams(location.hash.slice(1)).get("product");
  const product = products.find((each) => each.product_id === id);
  if (!product) return false;
  showProduct(product);
  byId("product").scrollIntoView();
  byId("product-name").focus({ preventScroll: true });
  return true;
}

function showProduct(product) {
  byId("product-name").textContent = clipped(product.title, 200);
  byId("product-verdict").replaceChildren(badge(product.verdict));
  const prices = `price ${unitMoney(product.price)}, cost ${unitMoney(product.cost)}`;
  byId("product-identity").textContent = [identity(product), prices].filter(Boolean).join(" · ");
  byId("product-explanation").textContent = product.explanation;
  const warning = product.warnings ? [element("strong", {}, "Warning. "), product.warnings] : [];
  byId("product-warnings").replaceChildren(...warning);
  byId("product-warnings").hidden = !product.warnings;
  showFigures("product-figures", hasMoney ? planFigures(product) : []);
  const target = product.is_target_assumed ? "an assumed target" : "its target";
  byId("product-target-name").textContent = `Against ${target} of ${inMoney(product.target_profit)}`;
  byId("product-order-chance").textContent = product.order_chance;
  showFigures("product-statistics", statistics(product));
  drawOrderCharts(product);
  drawHistory(product);
  drawForecast(product);
  showRivals(product);
}

function showFigures(id, figures) {
  const figure = ([label, value, detail]) =>
    element(
      "div",
      {},
      element("dt", {}, label),
      element("dd", {}, value, element("small", {}, detail)),
    );
  byId(id).replaceChildren(...figures.map(figure));
  byId(id).hidden = figures.length === 0;
}

const unitMoney = (value) => money(value, data.currency, 1000);

function planFigures(product) {
  const place = placeOf(product);
  const terms = [
    isMonthly(product) ? "for the month" : `in the month, by the ${product.selling_period}`,
    product.pack_size && `in packs of ${units(product.pack_size)}`,
    product.min_order && `at least ${units(product.min_order)} at a time`,
  ];
  return [
    ["Order", units(product.recommended_order), terms.filter(Boolean).join(", ")],
    [
      "Expected profit",
      inMoney(product.expected_profit),
      place ? `likely ${profitRange(product)}` : "",
    ],
    place && ["Place by profit", whole(place[0]), couldBe(place)],
    [
      "Waste",
      inMoney(product.expected_waste_cost),
      `${amount(product.expected_leftover)} units left over`,
    ],
    [
      "Missed sales",
      amount(product.expected_lost_sales),
      `of a demand of ${amount(product.mean_demand)}`,
    ],
    product.past_year_margin !== null && [
      "Past year's margin",
      inMoney(product.past_year_margin),
      "before waste",
    ],
  ].filter(Boolean);
}

function statistics(product) {
  const yearRound = product.year_round_profitability;
  const [best, ...range] = ["", "_low", "_high"].map((end) => product[`profitability${end}`]);
  const hadYou = () => {
    if (!isMonthly(product)) return "had you followed such a plan";
    if (product.order_quantity === null) return "had you never run short";
    return `had you always ordered ${orderForTarget(product)}`;
  };
  return [
    ["Rank", `${whole(product.rank)} of ${whole(product.group.size)}`, couldBe(rankOf(product))],
    ["Best chance", chance(best), `likely ${chanceRange(...range)}`],
    yearRound !== null && ["Chance over a year", chance(yearRound), "across all seasons"],
    isMonthly(product) && [
      "Order for target",
      orderForTarget(product),
      "gives the best chance (Q*)",
    ],
    isMonthly(product) && ["Order for average", orderForAverage(product), "earns most on average"],
    ["Months on target", monthsOnTarget(product), hadYou()],
  ].filter(Boolean);
}

function showRivals(product) {
  const others = product.group.members.filter((other) => other !== product);
  const better = others.filter((other) => beats(other, product));
  const worse = others.filter((other) => beats(product, other));
  const tied = others.filter((other) => !beats(other, product) && !beats(product, other));
  const tiedCount = product.group.size - 1 - product.beats - product.beaten_by;
  listRivals("beaten-by", "Beaten by", product.beaten_by, better, FIRST_RIVALS);
  listRivals("tied-with", "Tied with", tiedCount, tied, FIRST_RIVALS);
  listRivals("beats", "Beats", product.beats, worse, FIRST_RIVALS);
}

function listRivals(id, heading, total, rivals, most) {
  const shown = rivals.length > most + 2 ? rivals.slice(0, most) : rivals;
  const items = shown.map((rival) =>
    element("li", {}, element("small", {}, `#${whole(rival.rank)}`), linkTo(rival)),
  );
  const count = total === 0 ? "none" : `${whole(total)} ${total === 1 ? "product" : "products"}`;
  const title = element("h4", {}, `${heading} ${count}`);
  byId(id).replaceChildren(title, element("ul", {}, ...items));
  if (shown.length < rivals.length) {
    const button = element(
      "button",
      { type: "button" },
      `Show ${whole(rivals.length - most)} more`,
    );
    button.addEventListener("click", () => {
      listRivals(id, heading, total, rivals, Infinity);
      byId(id).querySelectorAll("a")[most].focus({ preventScroll: true });
    });
    byId(id).append(button);
  } else if (rivals.length < total) {
    byId(id).append(element("small", {}, `${whole(total - rivals.length)} not on this page`));
  }
}
