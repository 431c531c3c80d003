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

function amount(value) {
  const decimals = value === 0 ? 0 : 2 - Math.floor(Math.log10(Math.abs(value)));
  return roundings[Math.min(Math.max(decimals, 0), 9)].format(value);
}

const order = (quantity) => (quantity === null ? "no limit" : amount(quantity));

function chance(probability) {
  if (probability > 0.999) return "above 99.9%";
  if (probability < 0.001) return "below 0.1%";
  return `${(100 * probability).toFixed(1)}%`;
}

const span = (low, high, between) => (low === high ? low : low + between + high);
const chanceRange = (low, high) => span(chance(low), chance(high), " to ");
const rankRange = (low, high) => span(whole(low), whole(high), "–");

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const monthName = (number) => `${MONTHS[number % 12]} ${Math.floor(number / 12)}`;

function clipped(text, most) {
  const characters = [...text];
  return characters.length <= most ? text : `${characters.slice(0, most - 1).join("")}…`;
}
