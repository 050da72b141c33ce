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

const allSeeds = "all";

let picked;

function setUpPicker() {
  byId("picker").onchange = event => pick(configurations.find(each => each.number === +event.target.value));
  byId("seed").onchange = showScenarios;
  byId("picker-label").hidden = configurations.length < 2;
}

function pick(configuration) {
  picked = configuration;
  // A list of thousands is no use, so it has those with charts, and any that the reader opened from the table.
  const listed = configurations.filter(each => detailed.has(each.number) || each === picked);
  const seeds = scenariosOf(picked);
  byId("picker").replaceChildren(...listed.map(each => new Option(titleOf(each), each.number, false, each === picked)));
  byId("seed").replaceChildren(
    ...(seeds.length > 1 ? [new Option(`Median of ${seeds.length}`, allSeeds)] : []),
    ...seeds.map(each => new Option(each.seed)),
  );
  byId("seed-label").hidden = data.seeds < 2 || seeds.length === 0;
  markPicked();
  showScenarios();
}

function showScenarios() {
  const seeds = scenariosOf(picked).filter(each => [allSeeds, String(each.seed)].includes(byId("seed").value));
  showMetrics(seeds.length === 1 ? byMetric(seeds[0].metrics) : picked.means);
  byId("scenario").textContent = describe(seeds);
  byId("detail").hidden = seeds.length === 0;
  byId("no-detail").hidden = seeds.length > 0;
  if (seeds.length > 0) {
    drawReturns(seeds);
    showYears(seeds);
    drawLimits(seeds);
    showHoldings(seeds[0]);
  }
}

function describe(seeds) {
  const settings = seeds[0]?.mandate ? ` Settings: ${seeds[0].mandate}.` : "";
  const band = seeds.length > 1 ? ` Lines are the median of ${seeds.length} seeds, and bands hold the middle 80% of them.` : "";
  const source = seeds.length === 1 ? `Scenario ${seeds[0].id} in the summary table.` : `The two tables have means over ${count(picked.seeds, "seed")}.`;
  const span = data.judgesAll ? "" : ` They cover ${record.judged.from} to ${record.judged.to}, and the charts its whole backtest.`;
  const costs = seeds.length > 0 && seeds[0].assumed !== data.assumed ? ` Its costs: ${seeds[0].assumed}` : "";
  return source + span + band + settings + costs;
}

function showMetrics(metrics) {
  for (const kind of ["gross", "net"]) {
    fillTable(kind, ["", "Portfolio", "Benchmark"], metricRows.map(([name, title, format, relative], i) =>
      row([title, format(metrics[`${kind}_${name}`]), relative ? "" : format(picked.benchmark[i])])));
  }
}

function drawReturns(seeds) {
  const { dates, benchmark } = longestOf(seeds);
  const own = (name, path) => ({ name, paths: seeds.map(path), colour: colours.own });
  const both = transform => [own("Portfolio", each => transform(each.net)), { name: "Benchmark", paths: [transform(benchmark)], colour: colours.benchmark }];
  drawOverTime("growth", dates, "Value", String, both(growthOf));
  drawOverTime("drawdown", dates, "Fall from peak", axisPercent, both(returns => drawdownOf(growthOf(returns))));
  drawOverTime("excess", dates, "Ahead of the benchmark", axisPercent, [own("Excess", each => relativeGrowthOf(each).map(value => value - 1))]);
  drawOverTime("active-drawdown", dates, "Fall from greatest lead", axisPercent, [own("Active drawdown", each => drawdownOf(relativeGrowthOf(each)))]);
  drawOverTime("returns", dates.slice(1), "Return a period", axisPercent, both(values => values));
  drawOverTime("cost", dates.slice(0, -1), "Cost, share of value", axisPercent, [{ ...own("Cost", costsOf), type: "bar" }]);
  const names = ["Portfolio", "Benchmark"];
  const boxes = [seeds.flatMap(each => each.net), benchmark].map(boxOf);
  drawBoxes("box", categoryAxis("", names), "Return a period", boxes, i => names[i]);
}

function showYears(seeds) {
  const { dates, benchmark } = longestOf(seeds);
  const years = new Map();
  // Late trades end the judged periods before hold_out itself.
  const heldOutAfter = record.held_out?.from ?? record.hold_out;
  dates.slice(1).forEach((end, t) => {
    const title = end.slice(0, 4) + (heldOutAfter && end > heldOutAfter ? ", held out" : "");
    years.set(title, [...(years.get(title) ?? []), t]);
  });
  const compounded = (returns, periods) => growthOf(periods.map(t => returns[t])).at(-1) - 1;
  const titles = ["Year", "Periods", "Net return", "Benchmark", "Excess", "Costs", "Forecast tracking error", "Realised"];
  fillTable("years", titles, [...years].map(([title, periods]) => {
    const typical = figure => median(seeds.filter(each => each.net.length > periods.at(-1)).map(figure));
    const [own, index] = [typical(each => compounded(each.net, periods)), compounded(benchmark, periods)];
    const costs = typical(each => sum(costsOf(each).slice(periods[0], periods.at(-1) + 1)));
    const errors = ["forecast", "realised"].map(kind => typical(each => trackingErrorsOf(each, periods)[kind]));
    return row([title, String(periods.length), ...[own, index, own - index, costs, ...errors].map(value => percent(value))]);
  }));
}

function drawLimits(seeds) {
  const path = (id, name, format, field, limits) => drawOverTime(
    id, longestOf(seeds).dates.slice(0, -1), name, format,
    [{ name, paths: seeds.map(each => each[field] ?? each.net.map(() => 0)), colour: colours.own }],
    limits.map(limit => seeds[0].limits[limit]).filter(limit => limit != null),
  );
  path("names", "Assets held", String, "names", ["min_names", "max_names"]);
  path("tracking", "Annual tracking error", axisPercent, "trackingError", ["min_tracking_error", "max_tracking_error"]);
  path("share", "Active share", axisPercent, "activeShare", ["min_active_share"]);
  for (const [id, name, limits] of [["shorts", "Short positions", ["max_short"]], ["cash", "Cash", []]]) {
    byId(id).parentElement.hidden = !seeds.some(each => each[id]);
    if (!byId(id).parentElement.hidden) {
      path(id, name, axisPercent, id, limits);
    }
  }
}

function showHoldings({ names, holdings, dates, seed }) {
  const part = names.at(-1) > holdings.length ? `: the largest ${holdings.length} of ${names.at(-1)}` : "";
  byId("holdings-title").textContent = `Latest holdings${data.seedsDiffer ? ` of seed ${seed}` : ""}, ${dates.at(-2)}${part}`;
  byId("holdings").replaceChildren(...holdings.map(([asset, weight]) => element("li", [element("span", asset), element("span", percent(weight))])));
}

