// The scripts are joined into one module, in the order that report.html lists them.

if (byId("certainty")) startIntervals();
if (plan) startPlan();
startRanking();
if (byId("matrix")) startMatrix();
if (byId("limits")) startLimits();
startProduct();

// On paper nothing can be unfolded.
window.addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
