// Where the winner's return came from, what its signals foretold, and how it stands among placebos.
function showWinner() {
  const seeds = configurations[0].seeds > 1 ? ", and over its first ten seeds at most" : "";
  byId("winner-note").textContent = `From ${record.judged.from} to ${record.judged.to}. Each part is its mean over the periods${seeds}, `
    + "times the periods in a year. Both splits add up to one total, which differs from the excess return by compounding.";
  showSectors(record.winner.attribution.filter(part => part.split === "sector"));
  showFactors(record.winner.attribution.filter(part => part.split === "factor"));
  showSignals(record.winner.signals);
  drawTrackingErrors(scenariosOf(configurations[0]));
  drawPlacebos();
}

const totalOf = (parts, kind) => sum(parts.filter(part => !kind || part.kind === kind).map(part => part.value));
const totalRow = cells => Object.assign(row(cells), { className: "total" });

// The largest few by name, and then the rest as one.
function namedParts(parts, most = 12) {
  const named = [...new Set(parts.map(part => part.name))].map(name => [name || "All assets", parts.filter(part => part.name === name)]);
  const bySize = named.sort(([, a], [, b]) => Math.abs(totalOf(b)) - Math.abs(totalOf(a)));
  const rest = bySize.slice(most);
  return [...bySize.slice(0, most), ...(rest.length > 0 ? [[count(rest.length, "other"), rest.flatMap(([, own]) => own)]] : [])];
}

function otherRows(parts, blanks) {
  const line = (title, value) => [title, ...Array(blanks).fill(""), percent(value)];
  const cash = Math.abs(totalOf(parts, "cash")) < 5e-7 ? [] : [row(line("Cash", totalOf(parts, "cash")))];
  return [...cash, row(line("Costs", totalOf(parts, "costs"))), totalRow(line("Net active return", totalOf(parts)))];
}

function showSectors(parts) {
  const ofSectors = parts.filter(part => ["allocation", "selection"].includes(part.kind));
  const cells = (name, own) => [name, ...["allocation", "selection", null].map(kind => percent(totalOf(own, kind)))];
  fillTable("sectors", ["", "Allocation", "Selection", "Both"], [
    ...namedParts(ofSectors).map(([name, own]) => row(cells(name, own))),
    totalRow(cells("All sectors", ofSectors)),
    ...otherRows(parts, 2),
  ]);
}

function showFactors(parts) {
  fillTable("factors", ["", "Return a year"], [
    ...namedParts(parts.filter(part => part.kind === "factor")).map(([name, own]) => row([name, percent(totalOf(own))])),
    totalRow(["All factors", percent(totalOf(parts, "factor"))]),
    row(["Specific", percent(totalOf(parts, "specific"))]),
    ...otherRows(parts, 0),
  ]);
}

function showSignals(figures) {
  byId("signals-figure").hidden = figures.length === 0;
  const names = [...new Set(figures.map(each => each.signal))];
  const horizons = [...new Set(figures.map(each => each.periods_ahead))];
  const at = (name, ahead) => figures.find(each => each.signal === name && each.periods_ahead === ahead);
  const cell = figure => (figure ? [fixed(figure.rank_correlation, 3), element("span", ` (${fixed(figure.t, 1)})`, { className: "quiet" })] : "");
  fillTable("signals", ["Periods ahead", ...names], horizons.map(ahead => row([String(ahead), ...names.map(name => cell(at(name, ahead)))])));
}

function drawTrackingErrors(seeds) {
  const { forecast_tracking_error: forecast, realised_tracking_error: realised } = record.winner;
  byId("risk-note").textContent = `Overall, ${percent(forecast)} was forecast${realised == null ? "" : ` and ${percent(realised)} realised`}. `
    + "The lines cover the year up to each date, before costs.";
  const length = Math.max(Math.round(seeds[0]?.periodsPerYear), 3);
  const ends = seeds.length > 0 ? longestOf(seeds).dates.slice(length) : [];
  byId("risk").hidden = ends.length < 2;
  if (ends.length >= 2) {
    const errors = seeds.map(each => each.net.slice(length - 1).map((_, first) => trackingErrorsOf(each, Array.from({ length }, (_, t) => first + t))));
    const line = (name, kind, colour) => ({ name, colour, paths: errors.map(path => path.map(each => each[kind])) });
    drawOverTime("risk", ends, "Annual tracking error", axisPercent, [line("Realised", "realised", colours.own), line("Forecast", "forecast", colours.best)]);
  }
}

function drawPlacebos() {
  byId("placebos-figure").hidden = data.placebos.length === 0;
  if (data.placebos.length > 0) {
    const spread = data.placebos.map((score, i) => [score, (0.618 * i) % 1]);
    draw("placebos", {
      legend: { top: 4 },
      tooltip: { trigger: "item", formatter: ({ seriesName, value }) => `${seriesName}: ${ranked.format(value[0])}` },
      xAxis: valueAxis(ranked.title, ranked.axisFormat),
      yAxis: { type: "value", show: false, min: -0.3, max: 1.3 },
      series: [
        { name: "Placebo", type: "scatter", color: colours.benchmark, symbolSize: 8, data: spread },
        { name: "Winner", type: "scatter", color: colours.best, symbolSize: 15, itemStyle: { opacity: 1 }, data: [[scoreOf(configurations[0]), 0.5]] },
      ],
    });
  }
}

