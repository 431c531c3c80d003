// Numbers as text, and elements. The wording matches flows/reports/phrases.py.

const byId = (id) => document.getElementById(id);

/** Children that are strings become text nodes, so users' text is never parsed as HTML. */
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const roundings = Array.from(
  { length: 10 },
  (_, decimals) =>
    new Intl.NumberFormat("en-US", { maximumFractionDigits: decimals, roundingMode: "halfEven" }),
);

const whole = (value) => roundings[0].format(value);

function amount(value, atLeast = 0) {
  if (value === 0) return "0";
  const decimals = Math.min(Math.max(2 - Math.floor(Math.log10(Math.abs(value))), 0), 9);
  const floor = Math.ceil(atLeast * 10 ** decimals * (1 - 1e-12)) / 10 ** decimals;
  return roundings[decimals].format(Math.max(value, floor));
}

const inWords = (verdict) => (verdict ?? "no verdict").replaceAll("_", " ");

const order = (quantity, atLeast) => (quantity === null ? "no limit" : amount(quantity, atLeast));

function units(order) {
  const isExact = Math.abs(order - Math.round(100 * order) / 100) <= 1e-9;
  return isExact ? roundings[2].format(order) : amount(order, order);
}

function money(value, currency, centsUnder = 10) {
  const size = Math.abs(value);
  const digits = size >= 0.005 && size < centsUnder - 0.005 ? size.toFixed(2) : whole(size);
  const sign = value < 0 && digits !== "0" ? "−" : "";
  if (currency && /\p{L}$/u.test(currency)) return `${sign}${digits}\u00a0${currency}`;
  return `${sign}${currency ?? ""}${digits}`;
}

function chance(probability) {
  if (probability > 0.999) return "above 99.9%";
  if (probability < 0.001) return "below 0.1%";
  return `${(100 * probability).toFixed(1)}%`;
}

function chanceRange(low, high) {
  const [from, to] = [chance(low), chance(high)];
  if (from === to) return from;
  if (high > 0.999 && low >= 0.001) return `${from} or more`;
  if (low < 0.001 && high <= 0.999) return `${to} or less`;
  return `${from} to ${to}`;
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const monthName = (number) => `${MONTHS[number % 12]} ${Math.floor(number / 12)}`;

function clipped(text, most) {
  const [characters, tail] = [[...text], Math.floor(most / 2)];
  if (characters.length <= most) return text;
  return [...characters.slice(0, most - tail - 1), "…", ...characters.slice(-tail)].join("");
}

/** Each text cut to `most` characters, around the place where it parts from its nearest twin. */
function toldApart(texts, most) {
  const all = texts.map((text) => [...text]);
  return all.map((own) => {
    const partings = all.map((other) => own.findIndex((each, at) => each !== other[at]));
    const [head, parting] = [Math.floor(most / 3), Math.max(...partings)];
    if (own.length <= most) return own.join("");
    if (parting < most - 1) return `${own.slice(0, most - 1).join("")}…`;
    const room = most - head - 1;
    const from = Math.min(parting - Math.floor(room / 2), own.length - room);
    return [...own.slice(0, head), "…", ...own.slice(from, from + room)].join("");
  });
}

/** Searching ignores case and accents. */
const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();

function searchIn(id) {
  const words = folded(byId(id).value).split(/\s+/);
  return (product) => {
    const text = folded(`${product.product_id} ${product.title}`);
    return words.every((word) => text.includes(word));
  };
}
