// The tear sheet of the configuration that the reader picks.
const allSeeds = "all";

let picked;

function setUpPicker() {
  byId("picker").onchange = event => pick(configurations.find(each => each.number === +event.target.value));
  byId("seed").onchange = showScenarios;
  byId("back").onclick = backToRanking;
  byId("picker-label").hidden = byId("back").hidden = configurations.length < 2;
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
  byId("configuration-title").textContent = configurations.length > 1 ? `Tear sheet: ${labelOf(picked)}` : "Tear sheet";
  setText("standing", configurations.length > 1 ? standingOf(picked) : "");
  markPicked();
  showScenarios();
}

function showScenarios() {
  const seeds = scenariosOf(picked).filter(each => [allSeeds, String(each.seed)].includes(byId("seed").value));
  setText("scenario", picked.seeds > 0 ? describe(seeds) : "");
  fillList("failures", describeFailures());
  byId("metrics").hidden = picked.seeds === 0;
  byId("detail").hidden = seeds.length === 0;
  byId("no-detail").hidden = seeds.length > 0 || picked.seeds === 0;
  if (picked.seeds > 0) {
    const isOfOneSeed = seeds.length === 1;
    showMetrics(
      isOfOneSeed ? byMetric(seeds[0].metrics) : picked.means,
      (isOfOneSeed && seeds[0].ownBenchmark) || picked.benchmark,
    );
  }

  if (showFigure("risk-figures", seeds.length > 0)) {
    showRiskFigures(seeds);
    drawReturns(seeds);
    drawRolling(seeds);
    showDrawdowns(seeds[0]);
    showYears(seeds);
    drawLimits(seeds);
    showBreaches(seeds);
    showHoldings(seeds[0]);
  }

  fitTables();
}

function describe(seeds) {
  const settings = seeds[0]?.mandate ? ` Settings: ${seeds[0].mandate}.` : "";
  const band = seeds.length > 1 ? ` Lines are the median of ${seeds.length} seeds, and bands hold the middle 80% of them.` : "";
  const source =
    seeds.length === 1
      ? `Scenario ${seeds[0].id} in the summary table.`
      : `Performance is the mean over ${count(picked.seeds, "seed")}.`;
  const costs = seeds.length > 0 && seeds[0].assumed !== data.assumed ? ` Its costs: ${seeds[0].assumed}` : "";
  return source + describeSpan(seeds) + band + settings + costs;
}

function describeSpan(seeds) {
  if (data.randomWindow) {
    return seeds.length > 0 ? " The first two tables leave out its window's first period, which buys from cash." : "";
  }

  return data.judgesAll
    ? ""
    : ` The first two tables cover ${record.judged.from} to ${record.judged.to}, and the rest its whole backtest.`;
}

function describeFailures() {
  const tell = (failures, total, when) => {
    const first = total > 1 ? `, the first on ${failures.date}` : "";
    return `${when}${total > 1 ? "" : "it "}${failuresText(failures, total)}${first}. ${failures.reason}`;
  };
  return [
    ...(picked.failures ? [tell(picked.failures, picked.failures.seeds + picked.seeds, "")] : []),
    ...(picked.laterFailures ? [tell(picked.laterFailures, picked.seeds, "After the judged periods, ")] : []),
  ].map(capitalised);
}

function showMetrics(metrics, benchmark) {
  const rows = [
    ["cumulative_return", "Cumulative return", percent],
    ["annual_return", "Annual return", percent],
    ["excess_return", "Annual excess return", percent, "relative"],
    ["tracking_error", picked.isAgainstCash ? "Volatility over cash" : "Tracking error", percent, "relative"],
    ["information_ratio", "Information ratio", fixed, "relative"],
    ["sharpe", "Sharpe ratio", fixed],
    ["max_drawdown", "Largest drawdown", percent],
  ].map(([name, title, format, relative], i) =>
    row([title, format(metrics[`net_${name}`]), format(metrics[`gross_${name}`]), relative ? "" : format(benchmark[i])]),
  );
  const turnover = row(["Turnover a period", percent(metrics.mean_turnover), "", ""]);
  fillTable("performance", ["", "After costs", "Before costs", benchmarkTitle(picked)], [...rows, turnover]);
}

function drawReturns(seeds) {
  const { dates, benchmark } = longestOf(seeds);
  const own = (name, path) => ({ name, paths: seeds.map(path), colour: colours.own });
  const both = transform => [
    own("Portfolio", each => transform(each.net)),
    { name: benchmarkTitle(picked), paths: [transform(benchmark)], colour: colours.benchmark },
  ];
  const activeDrawdown = own("Active drawdown", each => drawdownOf(relativeGrowthOf(each)));
  byId("excess-note").textContent = `Its growth over that of ${benchmarkName(picked)}, less 1.`;
  drawOverTime("growth", { dates, axisName: "Value", format: axisNumber, series: both(growthOf) });
  drawOverTime("drawdown", { dates, axisName: "Fall from peak", series: both(returns => drawdownOf(growthOf(returns))) });
  drawExcess("excess", picked, seeds, 0);
  drawOverTime("active-drawdown", { dates, axisName: "Fall from greatest lead", series: [activeDrawdown] });
  drawOverTime("returns", { dates: dates.slice(1), axisName: "Return a period", series: both(values => values) });
  drawOverTime("cost", {
    dates: dates.slice(0, -1),
    axisName: "Cost, share of value",
    series: [{ ...own("Cost", costsOf), type: "bar" }],
  });
  const labels = ["Portfolio", benchmarkTitle(picked)];
  const boxes = [seeds.flatMap(each => each.net), benchmark].map(boxOf);
  drawBoxes("box", { across: "", labels, up: "Return a period", boxes, describe: i => labels[i] });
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
  const titles = [
    "Year",
    "Periods",
    "Net return",
    benchmarkTitle(picked),
    "Excess",
    "Turnover",
    "Costs",
    `Forecast ${riskName(picked)}`,
    "Realised",
  ];
  fillTable(
    "years",
    titles,
    [...years].map(([title, periods]) => {
      const typical = figure => median(seeds.filter(each => each.net.length > periods.at(-1)).map(figure));
      const [own, index] = [typical(each => compounded(each.net, periods)), compounded(benchmark, periods)];
      const totals = [each => each.turnover, costsOf].map(path => typical(each => sum(at(path(each), periods))));
      const errors = ["forecast", "realised"].map(kind => typical(each => trackingErrorsOf(each, periods)[kind]));
      return row([title, String(periods.length), ...[own, index, own - index, ...totals, ...errors].map(value => percent(value))]);
    }),
  );
}

function showHoldings({ names, holdings, dates, seed }) {
  const part = names.at(-1) > holdings.length ? `: the largest ${holdings.length} of ${names.at(-1)}` : "";
  byId("holdings-title").textContent = `Latest holdings${data.seedsDiffer ? ` of seed ${seed}` : ""}, ${dates.at(-2)}${part}`;
  byId("holdings").replaceChildren(
    ...holdings.map(([asset, weight]) => element("li", [element("span", asset), element("span", percent(weight))])),
  );
}

function drawExcess(id, configuration, seeds, first) {
  const { dates, paths } = excessSeriesOf(seeds, first);
  const failures = new Set(seeds.filter(each => each.failed).map(each => each.dates.at(-1)));
  // The axis runs on to the end of the held-out periods, which a failure never reached.
  const end = configuration === winner && record.held_out?.to > dates.at(-1) ? [record.held_out.to] : [];
  drawOverTime(id, {
    dates: [...dates, ...end],
    axisName: `Ahead of ${benchmarkName(configuration)}`,
    series: [{ name: "Excess return", paths, colour: colours.own }],
    marks: [
      breachMarks(seeds),
      { name: seeds.length > 1 ? "A seed failed" : "Failed", dates: failures, symbol: "diamond", size: 15 },
    ],
  });
}
