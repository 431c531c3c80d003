// The chosen product. Its id is in the address, so links to it and the back button work.

const FIRST_RIVALS = 6;

function startProduct() {
  window.addEventListener("hashchange", openAddressed);
  // A second click on the same link changes no address.
  document.addEventListener("click", (event) => {
    if (event.target.closest("a")?.hash === location.hash) openAddressed();
  });
  if (!openAddressed()) showProduct(fullest(groups).members[0]);
}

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
  byId("product-name").textContent = clipped(product.label, 200);
  byId("product-advice").replaceChildren(badge(product.advice));
  byId("product-identity").textContent = identity(product);
  byId("product-reason").textContent = product.reason;
  const warning = product.warnings ? [element("strong", {}, "Warning. "), product.warnings] : [];
  byId("product-warnings").replaceChildren(...warning);
  byId("product-warnings").hidden = !product.warnings;
  byId("product-figures").replaceChildren(
    ...figuresOf(product).map(([label, value, detail]) =>
      element(
        "div",
        {},
        element("dt", {}, label),
        element("dd", {}, value, element("small", {}, detail)),
      ),
    ),
  );
  drawHistory(product);
  drawHistogram(product);
  drawOrders(product);
  showRivals(product);
}

function figuresOf(product) {
  const yearRound = product.year_round_profitability;
  return [
    [
      product.is_reliable ? "Chance" : "Chance, roughly",
      chance(product.profitability),
      `likely ${chanceRange(product.profitability_low, product.profitability_high)}`,
    ],
    ...(yearRound === null ? [] : [["Chance over a year", chance(yearRound), "across all seasons"]]),
    [
      "Rank",
      `${whole(product.rank)} of ${whole(product.group.size)}`,
      couldBe(product),
    ],
    [
      "Order for target",
      orderForTarget(product),
      `to earn ${amount(product.target_profit)}`,
    ],
    [
      "Order for average",
      orderForAverage(product),
      `expected demand ${amount(product.mean_demand)}`,
    ],
    [
      "Months on target",
      monthsOnTarget(product),
      product.order_quantity === null
        ? "had you never run short"
        : `had you always ordered ${orderForTarget(product)}`,
    ],
  ];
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
    const button = element("button", { type: "button" }, `Show ${whole(rivals.length - most)} more`);
    button.addEventListener("click", () => {
      listRivals(id, heading, total, rivals, Infinity);
      byId(id).querySelectorAll("a")[most].focus({ preventScroll: true });
    });
    byId(id).append(button);
  } else if (rivals.length < total) {
    byId(id).append(element("small", {}, `${whole(total - rivals.length)} not on this page`));
  }
}
