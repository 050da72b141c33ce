// The sortable table of configurations.
const metricColumn = (title, name, format = percent) => ({ title, value: each => each.means[name], format });
const truthColumn = (title, truth) => ({ title, value: each => (truth(each) == null ? null : +truth(each)), format: value => ["no", "yes"][value] ?? "" });

// Left out where the page is narrow or printed.
const minor = column => ({ ...column, className: "minor" });

// Numbers sort by size. Other points keep the order of the study file.
function axisColumn(axis, i) {
  const keys = axis.points.some(point => isNaN(point)) ? axis.points.map((_, place) => place) : axis.points.map(Number);
  return { title: axis.name, value: each => keys[each.coordinates[i]], text: each => brief(axis.points[each.coordinates[i]]), ascends: true };
}

const rankingColumns = [
  { title: "Rank", value: each => each.place, text: each => String(each.rank ?? (each.isPlacebo ? "placebo" : "")), ascends: true },
  ...data.axes.map(axisColumn),
  metricColumn("Net excess return", "net_excess_return"),
  metricColumn("Info. ratio", "net_information_ratio", fixed),
  ...(record.p_value == null ? [] : [
    { title: "Adjusted p-value", value: each => each.pValue, format: pValue, ascends: true },
    truthColumn("May be the best", each => each.mayBeBest),
  ]),
  ...(data.seedsDiffer ? [
    { title: "95% interval over seeds", value: each => each.low, text: each => (each.low == null ? "" : `${percent(each.low)} to ${percent(each.high)}`) },
    { title: "Seeds above benchmark", value: each => each.beating, format: wholePercent },
    truthColumn("Tied over seeds", each => each.tiedOverSeeds),
  ].map(minor) : []),
  minor(metricColumn("Net return", "net_annual_return")),
  minor(metricColumn("Tracking error", "net_tracking_error")),
  (record.rank_by === "net_sharpe" ? column => column : minor)(metricColumn("Sharpe ratio", "net_sharpe", fixed)),
  minor(metricColumn("Largest drawdown", "net_max_drawdown")),
  minor(metricColumn("Turnover a period", "mean_turnover")),
  minor({ title: "Proven optimal", value: each => each.proven, format: wholePercent }),
  ...(configurations.some(each => each.fallbacks > 0) ? [{ title: "Relaxed or held", value: each => each.fallbacks, format: String }] : []),
];

function showRanking(sortedBy = rankingColumns[0], ascending = true) {
  // An empty cell sorts last, either way.
  const keyed = configurations.map(each => [sortedBy.value(each) == null ? Infinity : (ascending ? 1 : -1) * sortedBy.value(each), each]);
  const sorted = keyed.sort((a, b) => a[0] - b[0] || a[1].place - b[1].place).map(([, each]) => each);
  const titles = element("tr", rankingColumns.map(column => {
    const sort = () => showRanking(column, column === sortedBy ? !ascending : !!column.ascends);
    return element("th", element("button", column.title.split(/(?<=_)/).flatMap(part => [part, element("wbr")])), { className: column.className ?? "", onclick: sort, ariaSort: column === sortedBy ? (ascending ? "ascending" : "descending") : "none" });
  }));
  paginate("ranking-pages", sorted, 12, page => {
    fillTable("ranking", titles, page.map(rankingRow));
    markPicked();
  });
}

function rankingRow(configuration) {
  const line = row(rankingColumns.map(column => column.text?.(configuration) ?? column.format(column.value(configuration))));
  rankingColumns.forEach((column, i) => (line.cells[i].className = column.className ?? ""));
  line.dataset.configuration = configuration.number;
  line.onclick = () => openConfiguration(configuration);
  return line;
}

function openConfiguration(configuration) {
  pick(configuration);
  byId("configuration").scrollIntoView();
}

function markPicked() {
  byId("ranking").querySelectorAll("tbody tr").forEach(line => line.classList.toggle("picked", +line.dataset.configuration === picked?.number));
}

