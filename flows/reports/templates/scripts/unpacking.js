// Reading what flows/reports/page_data.py packed.

const NO_VALUE = 2 ** 16 - 1;

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

function rowsOf(columns) {
  return columns.product_id.map((id, place) => ({
    ...mapValues(columns, (values) => values[place]),
    place,
    title: columns.name[place] || id,
  }));
}

const decoded = (Numbers, text) =>
  new Numbers(Uint8Array.from(atob(text), (character) => character.charCodeAt(0)).buffer);

/** A function from a product's place to its row of values. */
function unpacked(packed) {
  const [scales, steps] = [
    decoded(Float32Array, packed.scales),
    decoded(Uint16Array, packed.steps),
  ];
  const width = steps.length / (scales.length / 2);
  return (place) =>
    Array.from(steps.subarray(place * width, (place + 1) * width), (step) =>
      step === NO_VALUE ? null : scales[2 * place] + step * scales[2 * place + 1],
    );
}
