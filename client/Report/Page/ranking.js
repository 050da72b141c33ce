// The sortable table of configurations.
const rowsAPage = 20;
const mostRowsPrinted = 500;

const metricColumn = (title, name, format = percent) => ({ title, name, value: each => each.means[name], format });

function truthColumn(title, truth) {
  return { title, value: each => (truth(each) == null ? null : +truth(each)), format: value => ["no", "yes"][value] ?? "" };
}

// Left out where the table does not fit.
const minor = column => ({ ...column, isMinor: true });

// Numbers sort by size. Other points keep the order of the study file.
function axisColumn(axis, i) {
  const keys = axis.points.some(point => isNaN(point)) ? axis.points.map((_, place) => place) : axis.points.map(Number);
  return {
    title: axis.name,
    value: each => keys[each.coordinates[i]],
    text: each => pointOf(axis, each.coordinates[i]),
    ascends: true,
  };
}

function rankText(configuration) {
  if (configuration.isPlacebo) {
    return "placebo";
  }

  return configuration.seeds === 0 ? "failed" : String(configuration.rank ?? "none");
}

const heldOutColumn = {
  title: "Held-out excess return",
  value: each => (each.laterFailures ? null : each.heldOut),
  text: each => (each.laterFailures ? failuresText(each.laterFailures, each.seeds) : percent(each.heldOut)),
  isBad: each => each.laterFailures != null || each.heldOut < 0,
};

function failuresOfRow({ failures, laterFailures, seeds }) {
  if (failures) {
    return failuresText(failures, failures.seeds + seeds);
  }

  // With a hold-out, its own column tells of these.
  return laterFailures && !record.hold_out ? `later, ${failuresText(laterFailures, seeds)}` : "";
}

const failuresColumn = {
  title: "Failures",
  value: each => each.failures?.seeds ?? 0,
  text: failuresOfRow,
  isBad: each => failuresOfRow(each) !== "",
};

const worstRegretColumn = {
  title: "Worst regret",
  value: each => each.worstRegret,
  text: each => ranked.format(each.worstRegret) + (each.number === robustNumber ? " (robust)" : ""),
  ascends: true,
};

const riskRatioColumn = {
  title: "Risk ratio",
  value: each => each.riskRatio,
  text: each => fixed(each.riskRatio) + (each.isRiskOff ? "*" : ""),
  isBad: each => each.isRiskOff && each.riskRatio > 1,
  ascends: true,
};

const intervalColumn = {
  title: "95% interval over seeds",
  value: each => each.low,
  text: each => (each.low == null ? "" : `${percent(each.low)} to ${percent(each.high)}`),
};

function rankingColumnsOf() {
  const when = (condition, ...columns) => (condition ? columns : []);
  const isAgainstCash = configurations.every(each => each.isAgainstCash);
  const hasHeldOut = record.hold_out && configurations.some(each => each.heldOut != null || each.laterFailures);
  const metrics = [
    metricColumn("Net excess return", "net_excess_return"),
    metricColumn("Info. ratio", "net_information_ratio", fixed),
    metricColumn("Sharpe ratio", "net_sharpe", fixed),
  ];
  const [rankedBy, others] = [true, false].map(is => metrics.filter(column => (column.name === record.rank_by) === is));
  return [
    ...when(!data.isOfSizes, { title: "Rank", value: each => each.place, text: rankText, ascends: true }),
    ...data.axes.map(axisColumn),
    ...rankedBy,
    ...others.filter(column => column.name === "net_excess_return"),
    ...when(hasHeldOut, heldOutColumn),
    ...when(configurations.some(failuresOfRow), failuresColumn),
    ...when(robustNumber != null, worstRegretColumn),
    ...when(
      configurations.some(each => each.fallbacks > 0),
      { title: "Relaxed or held", value: each => each.fallbacks, format: whole },
    ),
    ...when(record.p_value != null, { title: "Adjusted p-value", value: each => each.pValue, format: pValue, ascends: true }),
    ...when(record.p_value != null && !data.isOfSizes, minor(truthColumn("May be the best", each => each.mayBeBest))),
    ...when(
      record.p_value != null && !data.isOfSizes,
      minor({ title: "Bootstrap wins", value: each => each.bootstrapWins, format: wholePercent }),
    ),
    ...others.filter(column => column.name !== "net_excess_return").map(minor),
    minor(metricColumn("Net return", "net_annual_return")),
    ...when(data.benchmarksDiffer, { title: "Its own benchmark", value: each => each.benchmark?.[1], format: percent }),
    minor(metricColumn(isAgainstCash ? "Volatility" : "Tracking error", "net_tracking_error")),
    riskRatioColumn,
    minor(metricColumn("Largest drawdown", "net_max_drawdown")),
    metricColumn("Turnover a period", "mean_turnover"),
    ...when(
      data.seedsDiffer,
      minor(intervalColumn),
      minor({ title: "Seeds ahead", value: each => each.beating, format: wholePercent }),
    ),
    ...when(data.seedsDiffer && !data.isOfSizes, minor(truthColumn("Tied over seeds", each => each.tiedOverSeeds))),
    minor({ title: "Proven optimal", value: each => each.proven, format: wholePercent }),
  ];
}

const rankingColumns = rankingColumnsOf();

const ranking = { column: null, ascends: true, sorted: [], showPage: () => {} };

function showRanking() {
  const titles = rankingColumns.map(column => {
    const button = element(
      "button",
      column.title.split(/(?<=_)/).flatMap(part => [part, element("wbr")]),
      { onclick: () => sortRanking(column) },
    );
    return element("th", button, { className: column.isMinor ? "minor" : "", scope: "col" });
  });
  fillTable("ranking", element("tr", titles), []);
  sortRanking(rankingColumns[0]);
}

function sortRanking(column) {
  ranking.ascends = column === ranking.column ? !ranking.ascends : !!column.ascends;
  ranking.column = column;
  // An empty cell sorts last, either way.
  const keyOf = each => (column.value(each) == null ? Infinity : (ranking.ascends ? 1 : -1) * column.value(each));
  ranking.sorted = configurations.toSorted((a, b) => keyOf(a) - keyOf(b) || a.place - b.place);
  const order = ranking.ascends ? "ascending" : "descending";
  byId("ranking")
    .querySelectorAll("th")
    .forEach((title, i) => (title.ariaSort = rankingColumns[i] === column ? order : "none"));
  ranking.showPage = paginate("ranking-pages", ranking.sorted, rowsAPage, showRankingRows);
}

function showRankingRows(rows) {
  fillRows("ranking", rows.map(rankingRow));
  markPicked();
}

function showRankingForPrint() {
  const more = ranking.sorted.length - mostRowsPrinted;
  byId("ranking-unprinted").textContent = more > 0 ? `${count(more, "more row")} are in the configurations table.` : "";
  showRankingRows(ranking.sorted.slice(0, mostRowsPrinted));
}

const textOf = (column, configuration) => column.text?.(configuration) ?? column.format(column.value(configuration));

// The minor columns that a tear sheet's own tables lack.
function standingOf(configuration) {
  const cells = rankingColumns
    .filter(column => column.isMinor && !column.name)
    .map(column => [column.title, textOf(column, configuration)]);
  return cells
    .filter(([, text]) => text)
    .map(([title, text]) => `${title}: ${text}.`)
    .join(" ");
}

function rankingRow(configuration) {
  const line = row(rankingColumns.map(column => textOf(column, configuration)));
  rankingColumns.forEach((column, i) => line.cells[i].classList.toggle("bad", !!column.isBad?.(configuration)));
  const first = line.cells[0];
  first.replaceChildren(
    element("button", [...first.childNodes], { ariaLabel: `${first.textContent}: open ${labelOf(configuration)}` }),
  );
  line.dataset.configuration = configuration.number;
  line.onclick = () => openConfiguration(configuration);
  return line;
}

function openConfiguration(configuration) {
  pick(configuration);
  byId("configuration").scrollIntoView();
  byId("configuration-title").focus({ preventScroll: true });
}

function markPicked() {
  for (const line of byId("ranking").querySelectorAll("tbody tr")) {
    line.classList.toggle("picked", +line.dataset.configuration === picked?.number);
  }
}

function backToRanking() {
  (byId("ranking").querySelector(".picked button") ?? byId("ranking").querySelector("button")).focus();
}
