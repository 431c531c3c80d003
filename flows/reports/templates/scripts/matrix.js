// Who beats whom, for groups small enough to take in at a glance.

const LARGEST_MATRIX = 20;

function startMatrix() {
  const few = groups.filter(
    (group) => group.size > 1 && group.size <= LARGEST_MATRIX && group.members.length === group.size,
  );
  if (few.length === 0) return;
  byId("matrix").hidden = false;
  byId("matrix-controls").hidden = groups.length === 1;
  offerGroups(byId("matrix-group"), few);
  byId("matrix-group").value = fullest(few).place;
  byId("matrix-group").addEventListener("change", drawMatrix);
  drawMatrix();
}

function drawMatrix() {
  const { members } = groups[byId("matrix-group").value];
  const headers = members.map((b) => element("th", { scope: "col", title: b.title }, b.rank));
  const rowOf = (a) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, element("small", {}, a.rank), linkTo(a)),
      ...members.map((b) => matrixCell(a, b)),
    );
  byId("matrix-table").replaceChildren(
    element("thead", {}, element("tr", {}, element("td", {}), ...headers)),
    element("tbody", {}, ...members.map(rowOf)),
  );
}

function matrixCell(a, b) {
  const cell = (kind, sign, words) => {
    const title = `${a.title} ${words} ${b.title}`;
    return element("td", { class: kind, title, "aria-label": title }, sign);
  };
  if (a === b) return element("td", {});
  if (beats(a, b)) return cell("wins", "▲", "beats");
  if (beats(b, a)) return cell("loses", "▼", "is beaten by");
  return cell("ties", "=", "cannot be told apart from");
}
