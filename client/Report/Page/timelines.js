// Charts of paths over time.
function dateAxis(dates) {
  const day = 24 * 3600 * 1000;
  const years = (Date.parse(dates.at(-1)) - Date.parse(dates[0])) / (365 * day);
  const scales = [
    // A tick inside a year must not carry that year's name.
    [3, { year: "{yyyy}", month: "", day: "" }, 365 * day + 1],
    [0.5, "{MMM} {yyyy}", 30 * day],
    [-1, "{yyyy}-{MM}-{dd}", day],
  ];
  const [, formatter, minInterval] = scales.find(([least]) => years > least);
  return { type: "time", axisLine: { onZero: false }, axisLabel: { hideOverlap: true, formatter }, minInterval, splitNumber: 5 };
}

const pathAt = ({ dates, paths }, level) =>
  dates.map((date, t) => [
    date,
    quantile(
      paths.map(path => path[t]),
      level,
    ),
  ]);

// The median of some paths, with a band for their middle 80% where there are several.
function linesOf(series) {
  const { name, dates, paths, colour, type = "line", hasBand = true } = series;
  const line = { name, type, color: colour, showSymbol: dates.length < 3, lineStyle: { width: 1.5 }, data: pathAt(series, 0.5) };
  if (paths.length < 2 || type === "bar" || !hasBand) {
    return [line];
  }

  const low = pathAt(series, 0.1);
  const widths = pathAt(series, 0.9).map(([date, high], t) => [date, high == null ? null : high - low[t][1]]);
  const unseen = { showSymbol: false, silent: true, lineStyle: { width: 0 }, tooltip: { show: false } };
  const edge = { name, type: "line", stack: name, stackStrategy: "all", color: colour, ...unseen };
  return [line, { ...edge, data: low }, { ...edge, areaStyle: { opacity: 0.2 }, data: widths }];
}

const isPartlyHeldOut = dates => chartDefaults.heldOutFrom != null && chartDefaults.heldOutFrom < dates.at(-1);

function heldOutShade(dates) {
  const label = { position: "insideTop", color: colours.quiet, fontSize: 11 };
  const area = [{ name: "Held out", xAxis: chartDefaults.heldOutFrom }, { xAxis: dates.at(-1) }];
  return isPartlyHeldOut(dates)
    ? [{ type: "line", data: [], markArea: { silent: true, itemStyle: { color: "#00000012" }, label, data: [area] } }]
    : [];
}

function limitLine(dates, limit) {
  const data = [dates[0], dates.at(-1)].map(date => [date, limit]);
  return { name: "Limit", type: "line", showSymbol: false, color: colours.limit, lineStyle: { type: "dashed", width: 1 }, data };
}

// A dot on a line at each of some dates.
function marksOn(series, { name, dates, symbol = "circle", size = 6 }) {
  const data = pathAt(series, 0.5).filter(([date]) => dates.has(date));
  return {
    name,
    type: "scatter",
    color: colours.limit,
    symbol,
    symbolSize: size,
    itemStyle: { opacity: 1 },
    tooltip: { show: false },
    z: 5,
    data,
  };
}

function describePath(series, format) {
  const points = pathAt(series, 0.5).filter(([, value]) => value != null);
  if (points.length === 0) {
    return `${series.name}: none.`;
  }

  const values = points.map(([, value]) => value).sort((a, b) => a - b);
  const [first, last] = [points[0], points.at(-1)].map(([date, value]) => `${format(value)} on ${date}`);
  return `${series.name}: from ${first} to ${last}, and between ${format(values[0])} and ${format(values.at(-1))}.`;
}

// Each series is { name, paths, colour, type }, and each path has a value for each of the dates. Marks go on the first series.
function drawOverTime(id, { dates, axisName, format = axisPercent, series, limits = [], marks = [], hasLegend = true }) {
  const dated = series.map(each => ({ dates, ...each }));
  const shownMarks = marks.filter(each => each.dates.size > 0);
  const exact = value => (format === axisPercent ? percent(value) : format(+value.toFixed(3)));
  const summary = [
    ...dated.map(each => describePath(each, exact)),
    ...limits.map(limit => `Limit: ${exact(limit)}.`),
    ...shownMarks.map(each => `${each.name}: ${count(each.dates.size, "date")}.`),
    ...(isPartlyHeldOut(dates) ? [`Held out from ${chartDefaults.heldOutFrom}.`] : []),
  ];
  const keys = [
    ...(series.length > 1 ? series.map(({ name }) => ({ name, icon: "path://M0 0H12V2H0Z" })) : []),
    ...shownMarks.map(({ name }) => ({ name })),
  ];
  const range = limits.length > 0 ? { boundaryGap: ["5%", "5%"] } : {};
  draw(id, summary.join(" "), () => ({
    legend: hasLegend && keys.length > 0 ? { top: 4, itemWidth: 14, itemHeight: 9, data: keys } : undefined,
    tooltip: { valueFormatter: value => (value == null ? "" : exact(value)) },
    xAxis: dateAxis(dates),
    yAxis: valueAxis(axisName, format, { ...range, scale: series[0]?.type !== "bar", minInterval: format === String ? 1 : 0 }),
    series: [
      ...dated.flatMap(linesOf),
      ...limits.map(limit => limitLine(dates, limit)),
      ...shownMarks.map(each => marksOn(dated[0], each)),
      ...heldOutShade(dates),
    ],
  }));
}

// The dates on which any of these seeds broke one of these limits, or any limit.
function breachMarks(seeds, limits) {
  const dates = seeds.flatMap(each =>
    each.breaches.filter(({ limit }) => limits?.includes(limit) ?? true).map(({ period }) => each.dates[period]),
  );
  return { name: seeds.length > 1 ? "Limit broken by a seed" : "Limit broken", dates: new Set(dates) };
}
