// The stresses by the configurations, and the winner under each.
const stressCases = data.stress && [{ name: "Unstressed", ...data.stress.unstressed }, ...data.stress.stresses];

const stressMeasures = [
  { key: "score", title: ranked.title, format: ranked.format, note: "" },
  { key: "regret", title: "Regret", format: ranked.format, note: "How far it is behind the best under that stress. ", sign: -1 },
  { key: "change", title: "Change", format: ranked.format, note: "Less its unstressed value, over the same periods and seeds. " },
  { key: "winShare", title: "Share of seeds won", format: value => percent(value, 0), note: "Ties split a seed. " },
];

const failedText = ({ failed, seeds }) => (seeds === 0 ? "failed" : `${whole(failed)} of ${whole(failed + seeds)} seeds failed`);

function showStresses() {
  const until = record.hold_out ? ", and none uses a held-out period" : "";
  const choice = robustNumber == null ? "" : " The robust choice is the one whose worst regret is least.";
  setText("stresses-note", `Each stress runs every configuration again. None changes a rank or a p-value${until}.${choice}`);
  if (showFigure("stress-map", data.stress.configurations.length > 1)) {
    byId("stress-measure").replaceChildren(...stressMeasures.map(({ title }, i) => new Option(title, i)));
    byId("stress-measure").onchange = showStressMap;
    showStressMap();
  }

  showStressTable();
  drawStressSpread();
}

// Orange is for the worse side of 0 and blue for the better, as in the other heat map.
function shadeOf(value, reach) {
  const strength = reach > 0 ? Math.round((100 * Math.abs(value)) / reach) : 0;
  return `color-mix(in srgb, ${value < 0 ? "#d98c5f" : "#5b9bd5"} ${strength}%, #f7f7f7)`;
}

function stressRowTitle(configuration) {
  return titleOf(configuration) + (configuration.number === robustNumber ? " (robust choice)" : "");
}

function showStressMap() {
  const { key, title, format, note, sign = 1 } = stressMeasures[byId("stress-measure").value];
  const cases = stressCases.filter((each, i) => i > 0 || each.cells[0][key] != null);
  const reach = Math.max(...cases.flatMap(each => each.cells.map(own => Math.abs(own?.[key] ?? 0))));
  const worst = robustNumber == null ? [] : ["Worst regret"];
  const mapCell = own => {
    if (own?.failed > 0) {
      return Object.assign(cell(failedText(own)), { className: "bad" });
    }

    const node = cell(format(own?.[key]));
    node.style.background = own?.[key] == null ? "" : shadeOf(sign * own[key], reach);
    node.style.fontWeight = own?.regret === 0 && !data.isOfSizes ? 700 : "";
    return node;
  };
  const rows = data.stress.configurations.map((configuration, place) => {
    const cells = cases.map(each => mapCell(each.cells[place]));
    const last = worst.map(() => cell(ranked.format(configuration.worstRegret)));
    const line = element("tr", [cell(stressRowTitle(configuration)), ...cells, ...last]);
    line.classList.toggle("robust", configuration.number === robustNumber);
    return line;
  });
  const windows =
    key === "score" && cases.some(each => each.randomWindow) ? " Random windows cover other dates than the rest." : "";
  byId("stress-map-title").textContent = `${title}, by stress and configuration`;
  byId("stress-map-note").textContent = note + (data.isOfSizes ? "" : "The best under each stress is bold.") + windows;
  fillTable("stress-map", ["Configuration", ...cases.map(each => each.name), ...worst], rows);
}

function showStressTable() {
  const cells = stressCases.map(each => each.cells[0]);
  const hasChoice = data.verdict.robustChoice != null;
  const columns = [
    ["Net excess return a year", own => percent(own.excess), true],
    [ranked.title, own => ranked.format(own.score), record.rank_by !== "net_excess_return"],
    ["Change", own => ranked.format(own.change), true],
    ["Regret", own => ranked.format(own.regret), hasChoice],
    ["Seeds won", own => percent(own.winShare, 0), hasChoice],
    ["Seeds ahead", own => wholePercent(own.beating), data.seeds > 1],
    ["Relaxed or held", own => whole(own.fallbacks), cells.some(own => own?.fallbacks > 0)],
    ["Failures", own => (own.failed > 0 ? failedText(own) : ""), cells.some(own => own?.failed > 0)],
  ].filter(([, , isShown]) => isShown);
  const rows = stressCases.map(({ name, settings = "" }, i) => {
    const line = row([name, settings, ...columns.map(([, text]) => (cells[i] ? text(cells[i]) : ""))]);
    line.cells[2].classList.toggle("bad", cells[i]?.excess != null && cells[i].excess <= 0);
    return line;
  });
  byId("stress-table-title").textContent = `${capitalised(data.verdict.subject)} under each stress`;
  const regret = hasChoice ? " Regret is how far it is behind the best under that stress." : "";
  byId("stress-table-note").textContent = `Change is in ${ranked.title.replace("Net", "net")}, over the same periods and seeds.${regret}`;
  fillTable("stress-table", ["Stress", "Sets", ...columns.map(([title]) => title)], rows);
}

function drawStressSpread() {
  const shown = stressCases.filter(each => each.spread);
  const boxes = shown.map(each => [0, 2, 3, 4, 6].map(level => each.spread[level]));
  const describe = i =>
    `${shown[i].name}: median ${percent(boxes[i][2])}, from ${percent(boxes[i][0])} to ${percent(boxes[i][4])}.`;
  const dropped = shown.some(each => each.cells[0].failed > 0) ? " Failed seeds are left out." : "";
  const over = data.seeds > 1 ? `Least, quartiles and most over ${whole(data.seeds)} seeds.` : "There is one seed.";
  setText("stress-spread-note", `${over} A dot is the mean.${dropped}`);
  byId("stress-spread").style.height = `${60 + 34 * shown.length}px`;
  draw("stress-spread", shown.map((_, i) => describe(i)).join(" "), width => ({
    tooltip: { trigger: "item", formatter: ({ dataIndex }) => describe(dataIndex) },
    xAxis: valueAxis("Net excess return a year", axisPercent, { scale: false }),
    yAxis: {
      type: "category",
      inverse: true,
      data: shown.map(each => each.name),
      axisLine: { onZero: false },
      axisLabel: { interval: 0, width: width / 3, overflow: "truncate" },
    },
    series: [
      { type: "boxplot", data: boxes, itemStyle: { color: "#dce8f7", borderColor: colours.own } },
      {
        type: "scatter",
        color: colours.own,
        symbolSize: 8,
        data: shown.map((each, i) => [each.cells[0].excess, i]),
        markLine: { ...zeroLine(), data: [{ xAxis: 0 }] },
        z: 5,
      },
    ],
  }));
}
