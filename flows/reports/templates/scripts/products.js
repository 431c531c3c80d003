// The products that the page holds, in reading order, and who beats whom among them.

const data = JSON.parse(byId("data").textContent);

const products = rowsOf({
  ...data.columns,
  ...mapValues(data.columnsAsText, (text) => JSON.parse(text)),
});
const curves = mapValues(data.curves, unpacked);
const hasMoney = products[0].recommended_order !== null;
const inMoney = (value) => money(value, data.currency);
const isMonthly = (product) => [null, "month"].includes(product.selling_period);

const isGrouped = products.some((product) => product.peer_group !== null);
const groups = [];
for (const product of products) {
  if (product.peer_group !== groups.at(-1)?.key) {
    const key = product.peer_group;
    const name = clipped(key ?? "(no group)", 200);
    groups.push({ key, name, place: groups.length, size: product.group_size, members: [] });
  }
  product.group = groups.at(-1);
  product.group.members.push(product);
}

const paperWins = data.paperWins === null ? null : atob(data.paperWins);

/** The same arithmetic as the store's `comparisons` view, so the same decisions. */
function beats(a, b) {
  if (paperWins === null) {
    const squares = a.lower_margin * a.lower_margin + b.upper_margin * b.upper_margin;
    return a.score - b.defender_score >= Math.sqrt(squares);
  }
  const bit = a.place * products.length + b.place;
  return ((paperWins.charCodeAt(bit >> 3) >> (bit & 7)) & 1) === 1;
}

const addressOf = (product) => `#product=${encodeURIComponent(product.product_id)}`;
const linkTo = (product) =>
  element("a", { href: addressOf(product) }, element("bdi", {}, clipped(product.title, 200)));
const badge = (advice) => element("span", { class: `badge ${advice}` }, advice);
const couldBe = ({ rank_low: low, rank_high: high }) =>
  low === high ? "settled" : `could be ${whole(low)}–${whole(high)}`;
// An order rounded to under the sales needed could never reach the target.
const orderForTarget = (product) => order(product.order_quantity, product.target_demand);
const orderForAverage = (product) => order(product.expected_profit_order_quantity);
const monthsOnTarget = (product) =>
  `${whole(product.observed_hit_rate * product.months)} of ${whole(product.months)}`;

function offerGroups(select, offered) {
  select.append(...offered.map((group) => new Option(group.name, group.place)));
}

const fullest = (among) =>
  among.reduce((best, group) => (group.members.length > best.members.length ? group : best));
