// A product's fitted demand, and the chance that an order reaches its target (core/orders.py).

/** `ahead` counts months from the coming one. */
function fittedDemand(product, ahead) {
  const angle = (2 * Math.PI * ahead) / 12;
  return (
    product.level +
    product.slope * ahead +
    product.yearly_cos * Math.cos(angle) +
    product.yearly_sin * Math.sin(angle) +
    product.half_yearly_cos * Math.cos(2 * angle) +
    product.half_yearly_sin * Math.sin(2 * angle)
  );
}

const normalDensity = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

/** By the series Φ(z) = ½ + φ(z)·(z + z³/3 + z⁵/(3·5) + …). */
function normalCdf(z) {
  if (Math.abs(z) > 7) return z > 0 ? 1 : 0;
  let sum = 0;
  for (let term = z, odd = 3; sum + term !== sum; odd += 2) {
    sum += term;
    term *= (z * z) / odd;
  }
  return 0.5 + normalDensity(z) * sum;
}

/** At the unbiased index, as the review reports it, so that the curve peaks at its chance. */
function chanceOfTarget(product, quantity) {
  const surplus = quantity - product.target_demand;
  if (surplus < 0) return 0;
  const margin = product.price - product.cost;
  const excessCost = product.cost + product.disposal_cost;
  const least = (surplus * excessCost) / (margin + excessCost);
  const most = product.shortage_cost > 0 ? surplus * (1 + margin / product.shortage_cost) : Infinity;
  const below = (extra) => normalCdf(extra / product.sd_demand - product.capacity_index);
  return Math.max(below(most) - below(least), 0);
}
