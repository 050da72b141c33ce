// Charts over all configurations.
const variedAxes = data.axes.map((axis, i) => ({ ...axis, i })).filter(axis => axis.effects.filter(Boolean).length > 1);

function showSweep() {
  const seeds = data.seeds > 1 ? `, as means over ${data.seeds} seeds` : "";
  const span = trials.length === 0 ? " Each is of its own dates, so they cannot be compared." : ` They cover ${record.judged.from} to ${record.judged.to}.`;
  const tests = record.p_value == null ? "" : " A p-value allows for all that were tried. Those that may be the best are the 95% model confidence set.";
  byId("ranking-note").textContent = `Annual figures after costs${seeds}.${span}${tests}`;
  showRanking();
  showOverlay();
  byId("sweep-charts").hidden = trials.length < 2;
  if (trials.length >= 2) {
    setUpHeatMap();
    drawScatter();
    variedAxes.forEach(drawEffect);
  }
}

function setUpHeatMap() {
  byId("heat-figure").hidden = variedAxes.length < 2;
  if (variedAxes.length >= 2) {
    ["heat-x", "heat-y"].forEach((id, chosen) => {
      byId(id).replaceChildren(...variedAxes.map((axis, place) => new Option(axis.name, axis.i, false, place === chosen)));
      byId(id).onchange = () => drawHeatMap(id);
    });
    byId("heat-title").textContent = `${ranked.title}, by two settings`;
    byId("heat-note").textContent = variedAxes.length > 2 ? "Averaged over the other settings." : "";
    drawHeatMap("heat-x");
  }
}

function drawHeatMap(changed) {
  // The same setting on both axes would show only a diagonal.
  const other = byId(changed === "heat-x" ? "heat-y" : "heat-x");
  other.selectedIndex = other.value === byId(changed).value ? (other.selectedIndex + 1) % variedAxes.length : other.selectedIndex;
  const [x, y] = [+byId("heat-x").value, +byId("heat-y").value];
  const groups = new Map();
  for (const each of trials) {
    const key = `${each.coordinates[x]} ${each.coordinates[y]}`;
    groups.set(key, groups.get(key) ?? []).get(key).push(scoreOf(each));
  }

  const cells = [...groups].map(([key, values]) => [...key.split(" ").map(Number), values.reduce((sum, value) => sum + value) / values.length]);
  // Orange is for losses and blue for gains. With only one of them, the scale spans just the values, to show their differences.
  const [least, most] = [Math.min, Math.max].map(choose => cells.reduce((extreme, cell) => choose(extreme, cell[2]), cells[0][2]));
  const reach = Math.max(-least, most);
  const [min, max, color] = least >= 0 ? [least, most, ["#f3f7fc", "#5b9bd5"]] : most <= 0 ? [least, most, ["#d98c5f", "#fcf6f2"]] : [-reach, reach, ["#d98c5f", "#f7f7f7", "#5b9bd5"]];
  const [across, up] = [data.axes[x], data.axes[y]];
  draw("heat", {
    tooltip: { trigger: "item", formatter: ({ value }) => `${across.name}: ${across.points[value[0]]}\n${up.name}: ${up.points[value[1]]}\n${ranked.title}: ${ranked.format(value[2])}` },
    grid: { right: 70 },
    xAxis: categoryAxis(across.name, across.points.map(brief)),
    yAxis: categoryAxis(up.name, up.points.map(brief)),
    visualMap: { min, max, right: 0, top: "middle", itemWidth: 12, text: [ranked.format(max, 1), ranked.format(min, 1)], formatter: value => ranked.format(value), inRange: { color } },
    series: [{ type: "heatmap", data: cells, label: { show: across.points.length <= 10 && up.points.length <= 12, color: "#1c2430", fontSize: 11, formatter: ({ value }) => ranked.format(value[2], 1) } }],
  });
}

function drawScatter() {
  const point = each => [each.means.mean_turnover, each.means.net_annual_return];
  const benchmark = { silent: true, precision: 6, symbol: "none", lineStyle: { color: colours.benchmark }, label: { formatter: "Benchmark", position: "insideEndTop" }, data: [{ yAxis: configurations[0].benchmark[1] }] };
  const at = ({ seriesIndex, dataIndex }) => trials[seriesIndex === 0 ? dataIndex : 0];
  draw("scatter", {
    legend: { top: 4, data: ["Best"] },
    tooltip: { trigger: "item", formatter: item => `Rank ${at(item).rank}\n${labelOf(at(item)).replaceAll(", ", "\n")}\nNet return: ${percent(item.value[1])}\nTurnover: ${percent(item.value[0])}` },
    xAxis: valueAxis("Mean turnover a period"),
    yAxis: valueAxis("Net return a year"),
    series: [
      { type: "scatter", color: colours.own, symbolSize: trials.length > 200 ? 4 : 9, progressive: 0, data: trials.map(point), markLine: benchmark },
      { name: "Best", type: "scatter", color: colours.best, symbolSize: 13, itemStyle: { opacity: 1 }, data: [point(configurations[0])] },
      // Unseen, so that the axis reaches the benchmark's line.
      { type: "scatter", symbolSize: 0, silent: true, data: [[point(configurations[0])[0], configurations[0].benchmark[1]]] },
    ],
  }).on("click", item => openConfiguration(at(item)));
}

function drawEffect(axis) {
  const chart = element("div", [], { className: "chart" });
  const hasOthers = variedAxes.length > 1;
  byId("effects").append(element("figure", [element("figcaption", `Effect of ${axis.name}`), chart]));
  const line = (name, i, style) => ({ name, type: "line", connectNulls: true, showSymbol: axis.points.length <= 25, data: axis.effects.map(effect => effect?.[i] ?? null), ...style });
  const faint = { color: colours.benchmark, lineStyle: { type: "dotted", width: 1 }, symbolSize: 3 };
  draw(chart, {
    legend: hasOthers ? { top: 4, formatter: name => (name === "Mean" ? "Mean over the rest" : name) } : undefined,
    tooltip: { valueFormatter: value => ranked.format(value) },
    xAxis: categoryAxis(axis.name, axis.points.map(brief)),
    yAxis: valueAxis(ranked.title, ranked.axisFormat),
    series: [line("Mean", 0, { color: colours.own }), ...(hasOthers ? [line("Most", 2, faint), line("Least", 1, faint)] : [])],
  });
}

function showSeeds() {
  const leaders = trials.filter(each => each.quantiles).slice(0, 25);
  byId("seeds-figure").hidden = !data.seedsDiffer || leaders.length === 0;
  if (!byId("seeds-figure").hidden) {
    const boxes = leaders.map(each => [0, 2, 3, 4, 6].map(level => each.quantiles[level]));
    drawBoxes("seeds", categoryAxis("Rank", leaders.map(each => each.rank)), "Net excess return a year", boxes, i => labelOf(leaders[i]).replaceAll(", ", "\n"))
      .on("click", ({ dataIndex }) => openConfiguration(leaders[dataIndex]));
  }
}

