// Where the winner's return came from, what its signals foretold, and how it stands among placebos.
function showWinner() {
  const seeds = winner.seeds > 1 ? ", and over its first ten seeds at most" : "";
  byId("winner-title").textContent =
    record.configurations > 1 ? `Where the return of ${data.verdict.subject} came from` : "Where the return came from";
  setText(
    "winner-note",
    `From ${record.judged.from} to ${record.judged.to}. Each part is its mean over the periods${seeds}, ` +
      "times the periods in a year. Every split adds up to one total, which differs from the excess return by compounding.",
  );
  showAssets(record.winner.attribution.filter(part => part.split === "sector"));
  showSectors(record.winner.attribution.filter(part => part.split === "sector"));
  showFactors(record.winner.attribution.filter(part => part.split === "factor"));
  showSignals(record.winner.signals);
  drawTrackingErrors(scenariosOf(winner));
  drawPlacebos();
}

const totalOf = (parts, kind) => sum(parts.filter(part => !kind || part.kind === kind).map(part => part.value));

// The largest few by name, and then the rest as one.
function namedParts(parts, most = 12) {
  const named = [...new Set(parts.map(part => part.name))].map(name => [
    name || "All assets",
    parts.filter(part => part.name === name),
  ]);
  const bySize = named.sort(([, a], [, b]) => Math.abs(totalOf(b)) - Math.abs(totalOf(a)));
  const rest = bySize.slice(most);
  return [...bySize.slice(0, most), ...(rest.length > 0 ? [[count(rest.length, "other"), rest.flatMap(([, own]) => own)]] : [])];
}

function otherRows(parts, blanks) {
  const line = (title, value) => [title, ...Array(blanks).fill(""), percent(value)];
  const cash = Math.abs(totalOf(parts, "cash")) < 5e-7 ? [] : [row(line("Cash", totalOf(parts, "cash")))];
  return [...cash, row(line("Costs", totalOf(parts, "costs"))), totalRow(line("Net active return", totalOf(parts)))];
}

function showAssets(sectorParts) {
  const { gainers, losers, otherAssets } = data.winner;
  const titles = ["Stock", winner.isAgainstCash ? "Mean weight" : "Mean active weight", "Return a year"];
  const rowsOf = (assets, title) => [
    ...assets.map(([asset, weight, value]) => row([asset, percent(weight), percent(value)])),
    totalRow([title, "", percent(sum(assets.map(([, , value]) => value)))]),
  ];
  fillTable("gainers", titles, rowsOf(gainers, `These ${gainers.length}`));
  fillTable("losers", titles, rowsOf(losers, `These ${losers.length}`));
  const cash = Math.abs(totalOf(sectorParts, "cash")) < 5e-7 ? "" : `, cash ${percent(totalOf(sectorParts, "cash"))}`;
  setText(
    "other-assets",
    `A stock adds its ${winner.isAgainstCash ? "" : "active "}weight times its return over ${benchmarkName(winner)}. ` +
      `The ${count(otherAssets.count, "other")} added ${percent(otherAssets.value)}${cash} ` +
      `and costs ${percent(totalOf(sectorParts, "costs"))}, for ${percent(totalOf(sectorParts))} in all.`,
  );
}

function showSectors(parts) {
  const ofSectors = parts.filter(part => ["allocation", "selection"].includes(part.kind));
  const cells = (name, own) => [name, ...["allocation", "selection", null].map(kind => percent(totalOf(own, kind)))];
  fillTable(
    "sectors",
    ["", "Allocation", "Selection", "Both"],
    [
      ...namedParts(ofSectors).map(([name, own]) => row(cells(name, own))),
      totalRow(cells("All sectors", ofSectors)),
      ...otherRows(parts, 2),
    ],
  );
}

function showFactors(parts) {
  fillTable(
    "factors",
    ["", "Return a year"],
    [
      ...namedParts(parts.filter(part => part.kind === "factor")).map(([name, own]) => row([name, percent(totalOf(own))])),
      totalRow(["All factors", percent(totalOf(parts, "factor"))]),
      row(["Specific", percent(totalOf(parts, "specific"))]),
      ...otherRows(parts, 0),
    ],
  );
}

function showSignals(figures) {
  byId("signals-figure").hidden = figures.length === 0;
  const names = [...new Set(figures.map(each => each.signal))];
  const horizons = [...new Set(figures.map(each => each.periods_ahead))];
  const at = (name, ahead) => figures.find(each => each.signal === name && each.periods_ahead === ahead);
  const cell = figure =>
    figure ? [fixed(figure.rank_correlation, 3), element("span", ` (${fixed(figure.t, 1)})`, { className: "quiet" })] : "";
  fillTable(
    "signals",
    ["Periods ahead", ...names],
    horizons.map(ahead => row([String(ahead), ...names.map(name => cell(at(name, ahead)))])),
  );
}

function drawTrackingErrors(seeds) {
  const { forecast_tracking_error: forecast, realised_tracking_error: realised } = record.winner;
  const length = Math.max(Math.round(seeds[0]?.periodsPerYear), 3);
  const dates = seeds.length > 0 ? longestOf(seeds).dates.slice(length) : [];
  byId("risk-title").textContent = `Forecast against realised ${riskName(winner)}`;
  byId("risk-note").textContent =
    `Overall, ${percent(forecast)} was forecast${realised == null ? "" : ` and ${percent(realised)} realised`}. ` +
    (winner.riskRatio == null
      ? ""
      : `The risk ratio, which sets each period against its own forecast, is ${fixed(winner.riskRatio)}. `) +
    "The lines cover the year up to each date, before costs.";
  byId("risk").hidden = dates.length < 2;
  if (dates.length >= 2) {
    const errors = seeds.map(each =>
      each.net.slice(length - 1).map((_, first) => trackingErrorsOf(each, periodsFrom(first, length))),
    );
    const line = (name, kind, colour) => ({ name, colour, paths: errors.map(path => path.map(each => each[kind])) });
    const series = [line("Realised", "realised", colours.own), line("Forecast", "forecast", colours.best)];
    drawOverTime("risk", { dates, axisName: `Annual ${riskName(winner)}`, series });
  }
}

function drawPlacebos() {
  if (showFigure("placebos", data.placebos.length > 0)) {
    const spread = data.placebos.map((score, i) => [score, (0.618 * i) % 1]);
    const range = `${ranked.format(data.placebos[0])} to ${ranked.format(data.placebos.at(-1))}`;
    draw("placebos", `${ranked.title}: placebos from ${range}, and the winner ${ranked.format(scoreOf(winner))}.`, () => ({
      grid: { right: 30 },
      tooltip: { trigger: "item", formatter: ({ seriesName, value }) => `${seriesName}: ${ranked.format(value[0])}` },
      xAxis: valueAxis(ranked.title, ranked.axisFormat),
      yAxis: { type: "value", show: false, min: -0.3, max: 1.3 },
      series: [
        { name: "Placebo", type: "scatter", color: colours.benchmark, symbolSize: 8, data: spread },
        winnersMark([scoreOf(winner), 0.5]),
      ],
    }));
  }
}
