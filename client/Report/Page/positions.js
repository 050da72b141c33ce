// What the winner held over time.
function showPositions() {
  const seeds = winner.seeds > 1 ? ", as the mean of its first ten seeds at most" : "";
  byId("positions-title").textContent = record.configurations > 1 ? `What ${data.verdict.subject} held` : "What was held";
  byId("positions-note").textContent = `Weights just after each rebalance, or evenly spaced ones among many${seeds}.`;
  drawSectorWeights(data.winner);
  if (showFigure("largest", data.winner.largest.length > 0)) {
    drawLargest(data.winner);
  }
}

function drawSectorWeights({ dates, longs, shorts }) {
  const names = [...new Set([...longs, ...shorts].map(([name]) => name))];
  const titleOfSector = name => name || "All assets";
  const areasOf = (paths, stack) =>
    paths.map(([name, weights]) => ({
      name: titleOfSector(name) + (stack === "short" ? ", short" : ""),
      type: "line",
      stack,
      stackStrategy: "all",
      color: palette[names.indexOf(name)],
      showSymbol: dates.length < 2,
      lineStyle: { width: 0 },
      areaStyle: { opacity: 0.85 },
      data: dates.map((date, t) => [date, weights[t]]),
    }));
  const areas = [...areasOf(longs, "long"), ...areasOf(shorts, "short")];
  byId("sector-keys").replaceChildren(
    ...names.map((name, i) => {
      const key = element("span", titleOfSector(name));
      key.style.borderLeftColor = palette[i];
      return key;
    }),
  );
  byId("sector-weights-note").textContent = shorts.length > 0 ? "Longs are above 0, and shorts below." : "";
  const means = areas.map(area => `${area.name} ${percent(mean(area.data.map(([, weight]) => weight)), 0)}`);
  // The weights are rounded, so their sum may be a hair over 100%.
  const min = extent => Math.min(Math.floor(10 * (extent.min + 0.005)) / 10, 0);
  const max = extent => Math.ceil(10 * (extent.max - 0.005)) / 10;
  draw("sector-weights", `On average: ${means.join("; ")}.`, () => ({
    tooltip: { valueFormatter: value => percent(value, 1) },
    xAxis: dateAxis(dates),
    yAxis: valueAxis("Weight", axisPercent, { min, max }),
    series: [...areas, ...heldOutShade(dates)],
  }));
}

function drawLargest({ dates, largest }) {
  const cells = largest
    .flatMap(([, weights], y) => weights.map((weight, x) => [x, y, weight]))
    .filter(([, , weight]) => weight !== 0);
  const scale = heatScale([0, ...cells.map(([, , weight]) => weight)]);
  const means = largest.map(([name, weights]) => `${name} ${percent(mean(weights), 1)}`);
  const names = { interval: 0, fontSize: 11, width: 90, overflow: "truncate" };
  draw("largest", `On average: ${means.join("; ")}.`, width => ({
    tooltip: { trigger: "item", formatter: ({ value: [x, y, weight] }) => `${largest[y][0]}\n${dates[x]}: ${percent(weight)}` },
    grid: { right: 66 },
    xAxis: categoryAxis(
      "",
      dates.map(date => date.slice(0, 7)),
      { room: width - 170 },
    ),
    yAxis: { type: "category", inverse: true, data: largest.map(([name]) => name), axisLabel: names },
    visualMap: {
      ...scale,
      right: 0,
      top: "middle",
      itemWidth: 12,
      text: [percent(scale.max, 1), percent(scale.min, 1)],
      formatter: value => percent(value),
    },
    series: [{ type: "heatmap", progressive: 0, data: cells }],
  }));
}
