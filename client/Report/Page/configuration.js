// The section on the configuration that the reader picks.
const metricRows = [
  ["cumulative_return", "Cumulative return", percent],
  ["annual_return", "Annual return", percent],
  ["excess_return", "Annual excess return", percent, "relative"],
  ["tracking_error", "Tracking error", percent, "relative"],
  ["information_ratio", "Information ratio", fixed, "relative"],
  ["sharpe", "Sharpe ratio", fixed],
  ["max_drawdown", "Largest drawdown", percent],
];

let picked;

const detailsOf = configuration => data.details.filter(detail => detail.configuration === configuration.number);

function setUpPicker() {
  byId("picker").onchange = event => pick(configurations.find(each => each.number === +event.target.value));
  byId("seed").onchange = showScenario;
  byId("picker-label").hidden = configurations.length < 2;
}

function pick(configuration) {
  picked = configuration;
  // A list of thousands is no use, so it has those with charts, and any that the reader opened from the table.
  const detailed = new Set(data.details.map(detail => detail.configuration));
  const listed = configurations.filter(each => detailed.has(each.number) || each === picked);
  byId("picker").replaceChildren(...listed.map(each => new Option(`${each.rank}. ${labelOf(each)}`, each.number, false, each === picked)));
  byId("seed").replaceChildren(...detailsOf(picked).map(detail => new Option(detail.seed)));
  byId("seed-label").hidden = data.seeds < 2 || byId("seed").length === 0;
  markPicked();
  showScenario();
}

function showScenario() {
  const detail = detailsOf(picked)[byId("seed").selectedIndex];
  const metrics = detail ? byMetric(detail.metrics) : picked.means;
  byId("scenario").textContent = detail ? `Scenario ${detail.id} in the summary table${detail.mandate && `: ${detail.mandate}`}` : picked.seeds > 1 ? `Means over ${picked.seeds} seeds` : "";
  for (const kind of ["gross", "net"]) {
    fillTable(kind, ["", "Portfolio", "Benchmark"], metricRows.map(([name, title, format, relative], i) => row([title, format(metrics[`${kind}_${name}`]), relative ? "" : format(picked.benchmark[i])])));
  }

  byId("detail").hidden = !detail;
  byId("no-detail").hidden = !!detail;
  if (detail) {
    drawReturns(detail);
    drawLimits(detail);
    showHoldings(detail);
  }
}

function growthOf(returns) {
  let value = 1;
  return [1, ...returns.map(periodReturn => (value *= 1 + periodReturn))];
}

function drawdownOf(returns) {
  let peak = 1;
  return growthOf(returns).map(value => value / (peak = Math.max(peak, value)) - 1);
}

function boxOf(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return [0, 0.25, 0.5, 0.75, 1].map(level => level * (sorted.length - 1)).map(at => sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]));
}

function drawReturns(detail) {
  const benchmark = detail.benchmark ?? data.benchmark;
  const both = transform => [{ name: "Portfolio", values: transform(detail.net), colour: colours.own }, { name: "Benchmark", values: transform(benchmark), colour: colours.benchmark }];
  drawOverTime("growth", data.dates, "Value", String, both(growthOf));
  drawOverTime("drawdown", data.dates, "Fall from peak", axisPercent, both(drawdownOf));
  drawOverTime("returns", data.dates.slice(1), "Return a period", axisPercent, both(values => values));
  const costs = detail.turnover.map((turnover, i) => turnover * detail.tradingCost + (detail.cost?.[i] ?? 0));
  drawOverTime("cost", data.dates.slice(0, -1), "Cost, share of value", axisPercent, [{ name: "Cost", values: costs, colour: colours.own, type: "bar" }]);
  const names = ["Portfolio", "Benchmark"];
  drawBoxes("box", categoryAxis("", names), "Return a period", [boxOf(detail.net), boxOf(benchmark)], i => names[i]);
}

function drawLimits(detail) {
  const path = (id, name, format, values, limits) =>
    drawOverTime(id, data.dates.slice(0, -1), name, format, [{ name, values, colour: colours.own }], limits.map(limit => detail.limits[limit]).filter(limit => limit != null));
  path("names", "Assets held", String, detail.names, ["min_names", "max_names"]);
  path("tracking", "Annual tracking error", axisPercent, detail.trackingError, ["min_tracking_error", "max_tracking_error"]);
  path("share", "Active share", axisPercent, detail.activeShare, ["min_active_share"]);
  for (const [id, name, limits] of [["shorts", "Short positions", ["max_short"]], ["cash", "Cash", []]]) {
    byId(id).parentElement.hidden = !detail[id];
    if (detail[id]) {
      path(id, name, axisPercent, detail[id], limits);
    }
  }
}

function showHoldings(detail) {
  const names = detail.names.at(-1);
  byId("holdings-title").textContent = `Latest holdings, ${data.dates.at(-2)}${names > detail.holdings.length ? `: the largest ${detail.holdings.length} of ${names}` : ""}`;
  byId("holdings").replaceChildren(...detail.holdings.map(([asset, weight]) => element("li", [element("span", asset), element("span", percent(weight))])));
}

