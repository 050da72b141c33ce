// A tear sheet's further measures of risk, from a scenario's net returns.
const excessOverCashOf = (scenario, periods) => periods.map(t => scenario.net[t] - scenario.riskFree[t]);

// A spread this small is rounding, and a ratio over it would be noise.
const ratio = (numerator, spread) => (spread > 1e-10 ? numerator / spread : null);

function volatilityOf(scenario, periods) {
  const spread = deviation(at(scenario.net, periods));
  return spread == null ? null : spread * Math.sqrt(scenario.periodsPerYear);
}

function sharpeOf(scenario, periods) {
  const excess = excessOverCashOf(scenario, periods);
  return ratio(mean(excess) * Math.sqrt(scenario.periodsPerYear), deviation(excess));
}

// mean(e) / √mean(min(e, 0)²) × √P
function sortinoOf(scenario, periods) {
  const excess = excessOverCashOf(scenario, periods);
  return ratio(mean(excess) * Math.sqrt(scenario.periodsPerYear), Math.sqrt(mean(excess.map(each => Math.min(each, 0) ** 2))));
}

function calmarOf(scenario) {
  const metrics = byMetric(scenario.metrics);
  return ratio(metrics.net_annual_return, metrics.net_max_drawdown);
}

// cov(r, m) / var(m), where m is the benchmark, or the data set's own for a fund that is measured against cash.
function realisedBetaOf(scenario, periods) {
  const index = picked.isAgainstCash ? scenario.market : scenario.benchmark;
  if (!index || periods.length < 3) {
    return null;
  }

  const [own, market] = [at(scenario.net, periods), at(index, periods)];
  const centre = mean(market);
  return ratio(sum(market.map((each, t) => (each - centre) * own[t])), sum(market.map(each => (each - centre) ** 2)));
}

function showRiskFigures(seeds) {
  const level = share => (each, periods) => quantile(at(each.net, periods), share);
  const figures = [
    ["Volatility a year", volatilityOf, percent],
    ["Sortino ratio", sortinoOf, fixed],
    ["Calmar ratio", calmarOf, fixed],
    [`Realised beta to the ${picked.isAgainstCash ? "market" : "benchmark"}`, realisedBetaOf, fixed],
    ["Best period", level(1), percent],
    ["Worst period", level(0), percent],
    ["5% of periods are below", level(0.05), percent],
    [
      `Periods above ${benchmarkName(picked)}`,
      (each, periods) => mean(periods.map(t => +(each.net[t] > each.benchmark[t]))),
      wholePercent,
    ],
  ];
  const rows = figures.map(([title, figure, format]) => [title, format(median(seeds.map(each => figure(each, each.judged))))]);
  fillTable(
    "risk-figures",
    ["", seeds.length > 1 ? "Median seed" : "After costs"],
    rows.filter(([, value]) => value).map(cells => row(cells)),
  );
}

function drawRolling(seeds) {
  const length = Math.max(Math.round(seeds[0].periodsPerYear), 3);
  const dates = longestOf(seeds).dates.slice(length);
  const charts = [
    ["rolling-sharpe", "Sharpe ratio", sharpeOf, axisNumber],
    ["rolling-volatility", "Volatility", volatilityOf, axisPercent],
    ["rolling-beta", "Realised beta", realisedBetaOf, axisNumber],
  ];
  for (const [id, name, figure, format] of charts) {
    const paths = seeds.map(each => each.net.slice(length - 1).map((_, first) => figure(each, periodsFrom(first, length))));
    if (showFigure(id, dates.length >= 2 && paths.some(path => path.some(value => value != null)))) {
      drawOverTime(id, { dates, axisName: name, format, series: [{ name, paths, colour: colours.own }] });
    }
  }
}

// Each spell below a peak, by the numbers of its dates.
function spellsOf(falls) {
  const spells = [];
  falls.forEach((fall, t) => {
    if (fall < 0 && falls[t - 1] === 0) {
      spells.push({ peak: t - 1, trough: t, recovery: null });
    } else if (fall < 0 && fall < falls[spells.at(-1).trough]) {
      spells.at(-1).trough = t;
    } else if (fall === 0 && falls[t - 1] < 0) {
      spells.at(-1).recovery = t;
    }
  });
  return spells;
}

function showDrawdowns({ net, dates, seed }) {
  const falls = drawdownOf(growthOf(net));
  const worst = spellsOf(falls)
    .sort((a, b) => falls[a.trough] - falls[b.trough])
    .slice(0, 5);
  byId("drawdowns-title").textContent = `Worst drawdowns${data.seedsDiffer ? ` of seed ${seed}` : ""}`;
  showFigure("drawdowns", worst.length > 0);
  fillTable(
    "drawdowns",
    ["Fall", "Peak", "Trough", "Recovered"],
    worst.map(({ peak, trough, recovery }) =>
      row([percent(-falls[trough]), dates[peak], dates[trough], dates[recovery] ?? "not yet"]),
    ),
  );
}
