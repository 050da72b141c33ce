// What all charts share.
const colours = { own: "#1f5fae", benchmark: "#6f7a88", limit: "#b3261e", best: "#c2620a", ink: "#1c2430", quiet: "#5b6675" };

const palette = [
  "#1f5fae",
  "#d9730d",
  "#1b7a4b",
  "#8b4bb3",
  "#b3261e",
  "#5b6675",
  "#0f8f9b",
  "#8a6d1d",
  "#7fb2e5",
  "#e58bb4",
  "#8fc46b",
  "#c4c9d0",
];

const axisPercent = value => `${+(100 * value).toPrecision(6)}%`;
const axisNumber = value => significant(value, 6);

const rankMetrics = {
  net_excess_return: { title: "Net excess return a year", format: percent, axisFormat: axisPercent },
  net_information_ratio: { title: "Net information ratio", format: value => fixed(value), axisFormat: axisNumber },
  net_sharpe: { title: "Net Sharpe ratio", format: value => fixed(value), axisFormat: axisNumber },
};

// What a page may set before it draws.
const chartDefaults = { theme: null, heldOutFrom: null };

function valueAxis(name, format = axisPercent, options = {}) {
  const axisLabel = { formatter: format, hideOverlap: true };
  return {
    type: "value",
    name,
    nameLocation: "middle",
    nameGap: 30,
    scale: true,
    axisLine: { onZero: false },
    axisLabel,
    ...options,
  };
}

const letterWidth = 7.5;
const lineHeight = 14;

// A label that is wider than its room breaks between settings, and then after an equals sign, but never inside a number.
function linesOfLabel(label, room, longest) {
  const fits = text => text.length * letterWidth <= room;
  const words = fits(label) ? [label] : label.split(" ");
  const lines = words.flatMap(word => (fits(word) ? [word] : word.split(/(?<==)/)));
  const short = lines.map(line => (line.length > longest && isNaN(line) ? `\u2026${line.slice(1 - longest)}` : line));
  return short.length > 5 ? [...short.slice(0, 4), "\u2026"] : short;
}

// Labels that do not fit in `room` pixels are thinned out evenly, but never the one at `kept`.
function categoryAxis(name, labels, { room, kept = 0, isUpright = false }) {
  const slot = room / labels.length;
  // Among a few labels, it is better to shorten one than to drop another.
  const longest = labels.length <= 4 && !isUpright ? Math.max(10, Math.floor((slot - 8) / letterWidth)) : 20;
  const lines = labels.map(label => linesOfLabel(String(label), isUpright ? 130 : slot - 8, longest));
  const sizeOf = own => (isUpright ? lineHeight * own.length : letterWidth * Math.max(...own.map(line => line.length)) + 8);
  const step = Math.ceil(lines.reduce((most, own) => Math.max(most, sizeOf(own)), 1) / slot);
  const byLabel = new Map(labels.map((label, i) => [String(label), lines[i]]));
  const axisLabel = { lineHeight, interval: i => (i - kept) % step === 0, formatter: label => byLabel.get(label).join("\n") };
  return { type: "category", name, nameLocation: "middle", nameGap: 30, data: labels, axisLine: { onZero: false }, axisLabel };
}

// Each chart's options for a given width.
const drawings = new Map();

function redraw(node) {
  const chart = echarts.getInstanceByDom(node);
  const option = drawings.get(node)(node.clientWidth);
  // Tooltips are drawn as part of the chart, so that a name in one is never read as markup.
  const tooltip = { trigger: "axis", renderMode: "richText", confine: true, ...option.tooltip };
  const grid = { left: 8, right: 16, top: option.legend ? 34 : 14, bottom: 8, ...option.grid };
  chart.resize();
  chart.setOption(
    { animation: false, textStyle: { fontFamily: "system-ui, sans-serif" }, ...option, tooltip, grid },
    { notMerge: true },
  );
  // It would otherwise paint in the next frame, which may come after the printing.
  chart.getZr().flush();
}

function redrawChanged() {
  for (const node of drawings.keys()) {
    const chart = echarts.getInstanceByDom(node);
    if (node.clientWidth > 0 && (chart.getWidth() !== node.clientWidth || chart.getHeight() !== node.clientHeight)) {
      redraw(node);
    }
  }
}

// `summary` says in words what the chart shows, for a reader who cannot see it.
function draw(target, summary, optionsFor) {
  const node = typeof target === "string" ? byId(target) : target;
  const title = node.closest("figure").querySelector("figcaption").firstChild.textContent.trim();
  Object.assign(node, { role: "img", ariaLabel: `${title}. ${summary}` });
  const renderer = node.dataset.renderer ?? "svg";
  const chart = echarts.getInstanceByDom(node) ?? echarts.init(node, chartDefaults.theme, { renderer });
  drawings.set(node, optionsFor);
  redraw(node);
  return chart;
}

// A point that is named on its chart.
function labelledMark(name, color) {
  const label = {
    show: true,
    position: "top",
    formatter: name,
    color,
    fontWeight: 600,
    textBorderColor: "#fff",
    textBorderWidth: 3,
  };
  return { name, type: "scatter", color, symbolSize: 12, itemStyle: { opacity: 1 }, label, z: 5 };
}

const winnersMark = point => ({ ...labelledMark("Winner", colours.best), data: [point] });

const boxOf = values => [0, 0.25, 0.5, 0.75, 1].map(level => quantile(values, level));

// Boxes are [least, lower quartile, median, upper quartile, most].
function drawBoxes(id, { across, labels, up, boxes, describe }) {
  const names = ["Least", "Lower quartile", "Median", "Upper quartile", "Most"];
  const summary = boxes
    .slice(0, 3)
    .map((box, i) => `${describe(i)}: median ${percent(box[2])}, from ${percent(box[0])} to ${percent(box[4])}.`);
  const details = i =>
    [describe(i).replaceAll(", ", "\n"), ...names.map((name, level) => `${name}: ${percent(boxes[i][level])}`)].join("\n");
  return draw(id, summary.join(" "), width => ({
    tooltip: { trigger: "item", formatter: ({ dataIndex }) => details(dataIndex) },
    xAxis: categoryAxis(across, labels, { room: width - 80 }),
    yAxis: valueAxis(up),
    series: [{ type: "boxplot", data: boxes, itemStyle: { color: "#dce8f7", borderColor: colours.own } }],
  }));
}

function zeroLine(text = "") {
  const label = { formatter: text, position: "insideEndTop" };
  return { silent: true, symbol: "none", lineStyle: { color: colours.benchmark }, label, data: [{ yAxis: 0 }] };
}
