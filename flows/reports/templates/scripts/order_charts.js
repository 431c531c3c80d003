// What an order of each size would bring, or the plan by day. flows/reports/curves.py has the lines.

function drawOrderCharts(product) {
  const planned = isMonthly(product)
    ? null
    : plan?.products.find((each) => each.product_id === product.product_id);
  byId("days-figure").hidden = !planned;
  byId("profits-figure").hidden = byId("chances-figure").hidden = !isMonthly(product);
  if (planned) drawDays(planned);
  if (!isMonthly(product)) return;

  const { target_profit: target, row } = product;
  const profits = curves.order_profits(row);
  // A far target would flatten the curve.
  const isNear = target < Math.max(...profits) + 2 * (Math.max(...profits) - Math.min(...profits));
  const profitAxis = axis("Expected profit", { grace: "5%", ticks: { maxTicksLimit: 6 } });
  drawByOrder("profits", product, profits, profitAxis, inMoney, isNear && !isByMoney ? target : null);
  drawByOrder("chances", product, curves.order_chances(row), chanceAxis("Chance"), chance, null);
  byId("profits-caption").textContent =
    "Order too few and sales are missed; too many and they are thrown away.";
  byId("chances-caption").textContent =
    `An order under ${amount(product.target_demand, product.target_demand)} cannot earn ` +
    `${inMoney(target)}, even if it sells out.`;
}

/** In the order of the marks that curves.py gives. */
function markedOrders(product) {
  const { recommended_order: recommended, expected_profit_order_quantity: forAverage } = product;
  return [
    [`Order: ${hasMoney && units(recommended)}`, recommended, "keep", "circle"],
    [`For target: ${orderForTarget(product)}`, product.order_quantity, "link", "rectRot"],
    [`For average: ${orderForAverage(product)}`, forAverage, "watch", "triangle"],
  ].filter(([, quantity]) => quantity !== null);
}

function drawByOrder(id, product, values, y, spelled, target) {
  const points = curves.order_steps(product.row).map((x, step) => ({ x, y: values[step] }));
  const marks = curves[`marked_${id}`](product.row).filter((value) => value !== null);
  const [from, to] = [points[0].x, points.at(-1).x];
  // Orders often coincide, so each mark is smaller than the one under it.
  const marked = markedOrders(product).slice(0, id === "profits" && hasMoney ? 1 : undefined);
  const markers = marked.map(([label, x, name, shape], mark) => ({
    ...marker(label, { x, y: marks[mark] }, name, shape),
    pointRadius: 7 - mark,
    order: -1 - mark,
  }));
  const datasets = [curve(y.title.text, points, "deep", { clip: false }), ...markers];
  const level = [from, to].map((x) => ({ x, y: target }));
  if (target !== null) datasets.push(curve("Target", level, "curtail", DASHED));
  draw(id, {
    data: { datasets },
    options: {
      interaction: { mode: "nearest", axis: "x", intersect: false },
      scales: { x: valueAxis("Units ordered", from, to), y },
      plugins: {
        legend: { labels: { filter: (item) => item.datasetIndex > 0 } },
        tooltip: {
          displayColors: false,
          filter: (item) => item.dataset.label !== "Target",
          callbacks: {
            title: ([item]) => item && `Order ${amount(item.parsed.x)}`,
            label: (item) => spelled(item.parsed.y),
          },
        },
      },
    },
  });
}

function drawDays(planned) {
  const orders = ordersOf(planned);
  const days = [...orders.keys()].filter((day) => orders[day] !== null);
  const onDays = (values) => days.map((day) => values[day]);
  const dots = { showLine: false, pointRadius: 3, pointStyle: "circle" };
  const datasets = [
    { ...bars("Order", onDays(orders), "#9ccbb9"), maxBarThickness: 60 },
    curve("Expected demand", onDays(plan.demand(planned.row)), "deep", dots),
  ];
  draw("days", { data: { labels: onDays(plan.days), datasets }, options: byPeriod() });
  byId("days-caption").textContent =
    `Each ${planned.selling_period}'s order weighs what a leftover costs against what a missed sale would earn.`;
}
