// Reading what flows/reports/page_data.py packed.

const NO_VALUE = 2 ** 16 - 1;

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

/** A name that is shared gets the id too. */
function rowsOf(columns) {
  const uses = new Map();
  for (const name of columns.name) uses.set(name, (uses.get(name) ?? 0) + 1);
  const titled = (name, id) => (name && uses.get(name) > 1 ? `${name} (${id})` : name || id);
  return columns.product_id.map((id, row) => ({
    ...mapValues(columns, (values) => values[row]),
    row,
    title: titled(columns.name[row], id),
  }));
}

const decoded = (Numbers, text) =>
  new Numbers(Uint8Array.from(atob(text), (character) => character.charCodeAt(0)).buffer);

/** A function from a product's row to its values. */
function unpacked(packed) {
  const [scales, steps] = [
    decoded(Float32Array, packed.scales),
    decoded(Uint16Array, packed.steps),
  ];
  const width = steps.length / (scales.length / 2);
  return (row) =>
    Array.from(steps.subarray(row * width, (row + 1) * width), (step) =>
      step === NO_VALUE ? null : scales[2 * row] + step * scales[2 * row + 1],
    );
}
