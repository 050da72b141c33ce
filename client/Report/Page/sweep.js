// Charts over all configurations.
const variedAxes = data.axes
  .map((axis, i) => ({ ...axis, i, labels: axis.points.map((_, point) => pointOf(axis, point)) }))
  .filter(axis => axis.effects.filter(Boolean).length > 1);

// A page of so many shapes would be slow.
const mostShapes = 1500;

function showSweep() {
  byId("sweep-title").textContent = data.isOfSizes ? "By fund size" : "The ranking";
  setText("ranking-note", rankingNote());
  showRanking();
  showRiskByData();
  if (showFigure("overlay", chartable.length > 0)) {
    showOverlay();
  }

  byId("sweep-charts").hidden = trials.length < 2 || data.isOfSizes;
  if (!byId("sweep-charts").hidden) {
    byId("heat").dataset.renderer = byId("scatter").dataset.renderer = trials.length > mostShapes ? "canvas" : "svg";
    setUpHeatMap();
    drawScatter();
    variedAxes.forEach(drawEffect);
  }
}

function showRiskByData() {
  if (showFigure("risk-by-data", record.risk_by_data.length > 0)) {
    const cellsOf = each => [
      each.data,
      fixed(each.mean_risk_ratio),
      `${fixed(each.least_risk_ratio)} to ${fixed(each.most_risk_ratio)}`,
      fixed(each.mean_miss),
      `${whole(each.beyond_chance)} of ${whole(each.configurations)}`,
      percent(each.gross_tracking_error),
    ];
    fillTable(
      "risk-by-data",
      ["Data set", "Mean risk ratio", "Range", "Mean distance from 1", "Significantly off", "Tracking error"],
      record.risk_by_data.map(each => row(cellsOf(each))),
    );
  }
}

function rankingNote() {
  const notes = [`Annual figures after costs${data.seeds > 1 ? `, as means over ${whole(data.seeds)} seeds` : ""}.`];
  notes.push(
    record.judged
      ? `They cover ${data.randomWindow ? "windows from " : ""}${record.judged.from} to ${record.judged.to}.`
      : "Each is of its own dates, so they cannot be compared.",
  );
  if (record.p_value != null) {
    notes.push("A p-value allows for all that were tried.");
  }

  if (rankingColumns.some(column => column.title === "Bootstrap wins")) {
    notes.push("Bootstrap wins are the share of resampled histories in which it ranks first.");
  }

  const starred = configurations.some(each => each.isRiskOff) ? ", and a star is significantly off" : "";
  notes.push(`The risk ratio is the standard deviation of each period's active return over its forecast: 1 is right${starred}.`);
  if (trials.some(each => each.failures)) {
    notes.push("One with a failed seed ranks below all without, since its figures are of the survivors.");
  }

  if (rankingColumns.includes(heldOutColumn)) {
    const span = data.windowsDiffer ? " Each runs to its own last date." : "";
    notes.push(`The held-out return played no part in the ranking, and choosing by it would leave nothing held out.${span}`);
  }

  return notes.join(" ");
}

function setUpHeatMap() {
  if (showFigure("heat", variedAxes.length >= 2)) {
    ["heat-x", "heat-y"].forEach((id, chosen) => {
      byId(id).replaceChildren(...variedAxes.map((axis, place) => new Option(axis.name, place, false, place === chosen)));
      byId(id).onchange = () => drawHeatMap(id);
    });
    byId("heat-title").textContent = `${ranked.title}, by two settings`;
    const averaged = variedAxes.length > 2 ? "Averaged over the other settings. " : "";
    const failures = configurations.some(each => each.failures)
      ? " Failed seeds are left out, which flatters a grey cell (†). A blank has no result."
      : "";
    byId("heat-note").textContent = `${averaged}The winner is framed.${failures}`;
    drawHeatMap("heat-x");
  }
}

function drawHeatMap(changed) {
  // The same setting on both axes would show only a diagonal.
  const other = byId(changed === "heat-x" ? "heat-y" : "heat-x");
  if (other.value === byId(changed).value) {
    other.selectedIndex = (other.selectedIndex + 1) % variedAxes.length;
  }

  const [across, up] = ["heat-x", "heat-y"].map(id => variedAxes[byId(id).value]);
  const placeOf = each => [each.coordinates[across.i], each.coordinates[up.i]];
  // The winner's cell is drawn last, so that no neighbour covers its frame.
  const groups = [...Map.groupBy(trials, each => placeOf(each).join()).values()].reverse();
  const cells = groups.map(group => [...placeOf(group[0]), mean(group.map(scoreOf))]);
  const failed = new Set(trials.filter(each => each.failures).map(each => placeOf(each).join()));
  drawHeatCells("heat", { across, up, cells, metric: ranked, hasFailed: ([x, y]) => failed.has(`${x},${y}`) });
}

function drawScatter() {
  const point = each => [each.means.mean_turnover, each.means.net_excess_return];
  const of = ({ seriesIndex, dataIndex }) => trials[seriesIndex === 0 ? dataIndex : 0];
  const describe = each => `${titleOf(each)}, Net excess return: ${percent(point(each)[1])}, Turnover: ${percent(point(each)[0])}`;
  const zero = zeroLine(data.benchmarksDiffer ? "Its own benchmark" : benchmarkTitle(winner));
  byId("scatter-note").textContent = `One point a configuration${data.benchmarksDiffer ? ", each against its own benchmark" : ""}.`;
  const ahead = trials.filter(each => each.means.net_excess_return > 0).length;
  draw(
    "scatter",
    `${whole(ahead)} of ${count(trials.length, "configuration")} are above 0. The winner is ${describe(winner)}.`,
    () => ({
      tooltip: { trigger: "item", formatter: item => describe(of(item)).replaceAll(", ", "\n") },
      grid: { top: 26, right: 30 },
      xAxis: valueAxis("Mean turnover a period"),
      yAxis: valueAxis("Net excess return a year", axisPercent, { scale: false }),
      series: [
        {
          type: "scatter",
          color: colours.own,
          symbolSize: trials.length > 200 ? 4 : 9,
          progressive: 0,
          data: trials.map(point),
          markLine: zero,
        },
        winnersMark(point(winner)),
      ],
    }),
  ).on("click", item => openConfiguration(of(item)));
}

function drawEffect(axis) {
  const chart = element("div", [], { className: "chart" });
  const [hasOthers, own] = [variedAxes.length > 1, winner.coordinates[axis.i]];
  byId("effects").append(element("figure", [element("figcaption", `Effect of ${axis.name}`), chart]));
  const line = (name, i, style) => ({
    name,
    type: "line",
    connectNulls: true,
    showSymbol: axis.points.length <= 25,
    data: axis.effects.map(effect => effect?.[i] ?? null),
    ...style,
  });
  const faint = { color: colours.benchmark, lineStyle: { type: "dotted", width: 1 }, symbolSize: 3 };
  const means = axis.effects.flatMap((effect, point) => (effect ? [`${ranked.format(effect[0])} at ${axis.labels[point]}`] : []));
  draw(chart, `The winner has ${axis.labels[own]}. ${ranked.title}, as a mean: ${means.slice(0, 20).join("; ")}.`, width => ({
    legend: hasOthers ? { top: 0, itemWidth: 14, data: ["Mean", "Most", "Least"] } : undefined,
    grid: { top: hasOthers ? 46 : 26 },
    tooltip: { valueFormatter: value => ranked.format(value) },
    xAxis: categoryAxis(axis.name, axis.labels, { room: width - 80, kept: own }),
    yAxis: valueAxis(ranked.title, ranked.axisFormat),
    series: [
      line("Mean", 0, { color: colours.own }),
      ...(hasOthers ? [line("Most", 2, faint), line("Least", 1, faint)] : []),
      winnersMark([own, scoreOf(winner)]),
    ],
  }));
}

function showSeeds() {
  const leaders = trials.filter(each => each.quantiles).slice(0, 25);
  if (showFigure("seeds", data.seedsDiffer && leaders.length > 0)) {
    drawBoxes("seeds", {
      across: "Rank",
      labels: leaders.map(each => each.rank),
      up: "Net excess return a year",
      boxes: leaders.map(each => [0, 2, 3, 4, 6].map(level => each.quantiles[level])),
      describe: i => labelOf(leaders[i]),
    }).on("click", ({ dataIndex }) => openConfiguration(leaders[dataIndex]));
  }
}
