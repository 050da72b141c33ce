// What all charts share.
const colours = { own: "#1f5fae", benchmark: "#8a94a1", limit: "#b3261e", best: "#d9730d" };

const axisPercent = value => `${+(100 * value).toPrecision(6)}%`;

const ranked = {
  net_excess_return: { title: "Net excess return a year", format: percent, axisFormat: axisPercent },
  net_information_ratio: { title: "Net information ratio", format: value => fixed(value), axisFormat: value => fixed(value) },
  net_sharpe: { title: "Net Sharpe ratio", format: value => fixed(value), axisFormat: value => fixed(value) },
}[record.rank_by];

const scoreOf = configuration => configuration.means[record.rank_by];

// A page is laid out for printing before any observer would hear of its new width.
for (const [event, isPrinting] of [["beforeprint", true], ["afterprint", false]]) {
  addEventListener(event, () => {
    document.body.classList.toggle("printing", isPrinting);
    for (const chart of [...document.querySelectorAll(".chart")].map(node => echarts.getInstanceByDom(node)).filter(Boolean)) {
      chart.resize();
      // It would otherwise paint in the next frame, which comes after the printing.
      chart.getZr().flush();
    }
  });
}

function valueAxis(name, format = axisPercent, options = {}) {
  return { type: "value", name, nameLocation: "middle", nameGap: 30, scale: true, axisLine: { onZero: false }, axisLabel: { formatter: format, hideOverlap: true }, ...options };
}

function categoryAxis(name, labels, options = {}) {
  return { type: "category", name, nameLocation: "middle", nameGap: 30, data: labels, axisLine: { onZero: false }, axisLabel: { hideOverlap: true, width: 130, overflow: "break" }, ...options };
}

function dateAxis(dates) {
  const year = 365 * 24 * 3600 * 1000;
  const years = (Date.parse(dates.at(-1)) - Date.parse(dates[0])) / year;
  const formatter = years > 3 ? "{yyyy}" : years > 0.5 ? "{MMM} {yyyy}" : "{yyyy}-{MM}-{dd}";
  return { type: "time", axisLine: { onZero: false }, axisLabel: { hideOverlap: true, formatter }, minInterval: years > 3 ? year + 1 : years > 0.5 ? year / 12 : year / 365, splitNumber: 5 };
}

function draw(target, option) {
  const node = typeof target === "string" ? byId(target) : target;
  let chart = echarts.getInstanceByDom(node);
  if (!chart) {
    chart = echarts.init(node);
    new ResizeObserver(() => chart.resize()).observe(node);
  }

  // Tooltips are drawn as text on the canvas, so that a name in one is never read as markup.
  const tooltip = { trigger: "axis", renderMode: "richText", confine: true, ...option.tooltip };
  const grid = { left: 8, right: 16, top: option.legend ? 34 : 14, bottom: 8, ...option.grid };
  chart.setOption({ animation: false, textStyle: { fontFamily: "system-ui, sans-serif" }, ...option, tooltip, grid }, { notMerge: true });
  return chart;
}

// The median of some paths, with a band for their middle 80% where there are several.
function seriesOf({ name, dates, paths, colour, type = "line", hasBand = true }) {
  const at = level => dates.map((date, t) => [date, quantile(paths.map(path => path[t]), level)]);
  const line = { name, type, color: colour, showSymbol: dates.length < 3, lineStyle: { width: 1.5 }, data: at(0.5) };
  if (paths.length < 2 || type === "bar" || !hasBand) {
    return [line];
  }

  const low = at(0.1);
  const edge = { name, type: "line", stack: name, stackStrategy: "all", color: colour, showSymbol: false, silent: true, lineStyle: { width: 0 }, tooltip: { show: false } };
  return [line, { ...edge, data: low }, { ...edge, areaStyle: { opacity: 0.2 }, data: at(0.9).map(([date, high], t) => [date, high - low[t][1]]) }];
}

function heldOutShade(dates) {
  const start = record.judged?.to;
  const markArea = { silent: true, itemStyle: { color: "#00000010" }, label: { position: "insideTop", color: "#5b6675", fontSize: 11 } };
  return record.hold_out && start < dates.at(-1)
    ? [{ type: "line", data: [], markArea: { ...markArea, data: [[{ name: "Held out", xAxis: start }, { xAxis: dates.at(-1) }]] } }]
    : [];
}

// Each series is { name, paths, colour, type }, and each path has a value for each of the dates.
function drawOverTime(id, dates, axisName, format, series, limits = [], options = {}) {
  const limitLines = limits.map(limit => ({ name: "Limit", type: "line", showSymbol: false, color: colours.limit, lineStyle: { type: "dashed", width: 1 }, data: [dates[0], dates.at(-1)].map(date => [date, limit]) }));
  draw(id, {
    legend: series.length > 1 ? { top: 4, itemHeight: 3, icon: "rect" } : undefined,
    tooltip: { valueFormatter: value => (value == null ? "" : format === axisPercent ? percent(value) : format(+value.toFixed(3))) },
    xAxis: dateAxis(dates),
    yAxis: valueAxis(axisName, format, series[0]?.type === "bar" ? { scale: false } : limits.length ? { boundaryGap: ["5%", "5%"], minInterval: format === String ? 1 : 0 } : {}),
    series: [...series.flatMap(each => seriesOf({ dates, ...each })), ...limitLines, ...heldOutShade(dates)],
    ...options,
  });
}

const boxOf = values => [0, 0.25, 0.5, 0.75, 1].map(level => quantile(values, level));

// Boxes are [least, lower quartile, median, upper quartile, most].
function drawBoxes(id, xAxis, axisName, boxes, describe) {
  const names = ["Least", "Lower quartile", "Median", "Upper quartile", "Most"];
  return draw(id, {
    tooltip: { trigger: "item", formatter: ({ dataIndex }) => [describe(dataIndex), ...names.map((name, i) => `${name}: ${percent(boxes[dataIndex][i])}`)].join("\n") },
    xAxis,
    yAxis: valueAxis(axisName),
    series: [{ type: "boxplot", data: boxes, itemStyle: { color: "#dce8f7", borderColor: colours.own } }],
  });
}

