// The products that the page holds, in reading order, and who beats whom among them.

const data = JSON.parse(byId("data").textContent);

const products = rowsOf({
  ...data.columns,
  ...mapValues(data.columnsAsText, (text) => JSON.parse(text)),
});
const unranked = rowsOf(data.unranked);
const curves = mapValues(data.curves, unpacked);
const hasMoney = products[0].recommended_order !== null;
const { isByMoney } = data;
const inMoney = (value) => money(value, data.currency);
const isMonthly = (product) => [null, "month"].includes(product.selling_period);

const isGrouped = [...products, ...unranked].some((product) => product.peer_group !== null);
const groupsByKey = new Map();
for (const product of [...products, ...unranked]) {
  const key = product.peer_group;
  if (!groupsByKey.has(key)) {
    const [name, size] = [clipped(key ?? "(no group)", 200), product.group_size ?? 0];
    groupsByKey.set(key, { name, place: groupsByKey.size, size, members: [] });
  }
  product.group = groupsByKey.get(key);
  if (product.rank) product.group.members.push(product);
}
const groups = [...groupsByKey.values()];

// A product's standing by its target or in money. One without an order has no place in money.
const rankOf = (product) => product.rank && [product.rank, product.rank_low, product.rank_high];
const placeOf = (product) =>
  product.profit_rank && product.recommended_order > 0
    ? [product.profit_rank, product.profit_rank_low, product.profit_rank_high]
    : undefined;
const standingOf = isByMoney ? placeOf : rankOf;
const STANDING = isByMoney ? "Place" : "Rank";

const paperWins = data.paperWins === null ? null : atob(data.paperWins);

/** The same arithmetic as the store's `comparisons` view, so the same decisions. */
function beats(a, b) {
  if (paperWins === null) {
    const squares = a.lower_margin * a.lower_margin + b.upper_margin * b.upper_margin;
    return a.score - b.defender_score >= Math.sqrt(squares);
  }
  const bit = a.row * products.length + b.row;
  return ((paperWins.charCodeAt(bit >> 3) >> (bit & 7)) & 1) === 1;
}

const addressOf = (product) => `#product=${encodeURIComponent(product.product_id)}`;
const linkTo = (product) =>
  element("a", { href: addressOf(product) }, element("bdi", {}, clipped(product.title, 200)));
const badge = (verdict) =>
  element("span", { class: `badge ${verdict ?? "none"}` }, inWords(verdict));
const couldBe = ([, low, high]) =>
  low === high ? "settled" : `could be ${whole(low)}–${whole(high)}`;
const profitRange = ({ profit_low: low, profit_high: high }) => {
  const spelled = Math.max(-low, high) < 10 ? inMoney : (end) => money(end, data.currency, 0);
  return [...new Set([low, high].map(spelled))].join(" to ");
};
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
