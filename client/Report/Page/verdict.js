// The first screen: one sentence, the key figures, the cautions, and the winner's path.
function showScope() {
  const ended = record.partial ? `Partial: ${whole(record.scenarios_ended)} of ` : "";
  const stressed = record.stresses.length > 0 ? `, unstressed and under ${count(record.stresses.length, "stress")}` : "";
  const grid = `${count(record.configurations, "configuration")} and ${count(data.seeds, "seed")}`;
  const made = `${count(record.scenarios, "scenario")}, from ${grid}${stressed}.`;
  const judged = winner ? ` Judged on ${spanOf(record.judged, data.randomWindow)}.` : "";
  const sealed = record.sealed ? ` The periods after ${record.hold_out} are sealed.` : "";
  const project = record.project ? ` This page does not count the other trials of its project, ${record.project}.` : "";
  document.title = `${record.name}: study report`;
  byId("name").textContent = record.name;
  setText("scope", ended + (record.scenarios === 1 ? "One backtest." : made) + judged + sealed + project);
  setText(
    "data-sets",
    data.dataSets.map(each => `${each.name} (${count(each.assets, "asset")}, ${each.from} to ${each.to})`).join("; ") + ".",
  );
  setText("assumed", capitalised(data.assumed));
}

// Data sets that were prepared from the same files have the same warnings, each under its own name.
function dataWarnings() {
  const owners = new Map();
  for (const warning of record.data_warnings) {
    const owner = data.dataSets.find(each => warning.startsWith(`${each.key}: `))?.key;
    const text = owner == null ? warning : warning.slice(`${owner}: `.length);
    owners.set(text, [...(owners.get(text) ?? []), ...(owner == null ? [] : [owner])]);
  }

  const isOfAll = names => names.length === 0 || (names.length > 1 && names.length === data.dataSets.length);
  return [...owners].map(([text, names]) => (isOfAll(names) ? text : `${names.join(", ")}: ${text}`));
}

function cautionsOnTheData() {
  const warnings = dataWarnings();
  const onSurvivors = warnings.filter(warning => warning.includes("today's survivors"));
  return warnings.length > 0 ? [...onSurvivors, "There are warnings about the data. The worst are listed below."] : [];
}

function showDataWarnings() {
  const [warnings, shown] = [dataWarnings(), 6];
  fillList("data-warnings", warnings.slice(0, shown));
  fillList("more-data-warnings", warnings.slice(shown));
  setText("more-data-warnings-title", count(warnings.length - shown, "more warning"));
  byId("more-data-warnings").parentElement.hidden = warnings.length <= shown;
  byId("data-warnings-section").hidden = warnings.length === 0;
}

function showVerdict() {
  const [opening, ...rest] = data.verdict.headline.split(":");
  Object.assign(byId("verdict").dataset, { tone: data.verdict.tone, outcome: record.outcome });
  byId("headline").replaceChildren(element("b", `${opening}:`), ...prose(rest.join(":")));
  showRobustChoice(data.verdict.robustChoice);
  fillList("cautions", [...record.later_warnings, ...record.warnings, ...cautionsOnTheData()]);
  fillList("reasons", data.verdict.reasons);
  byId("method").hidden = data.verdict.reasons.length === 0;
  byId("figures").replaceChildren(...(winner ? keyFigures() : []).map(tile));
  if (showFigure("lead", winner != null && detailed.has(winner.number))) {
    const seeds = scenariosOf(winner);
    const of =
      record.configurations > 1 ? `Of ${data.isOfSizes ? data.verdict.subject : labelOf(winner)}, after costs` : "After costs";
    const band = seeds.length > 1 ? `: the median of ${seeds.length} seeds, and their middle 80%` : "";
    const dropped = winner.failures ? ` It leaves out ${count(winner.failures.seeds, "seed")} that failed.` : "";
    const survivors = seeds.some(each => each.failed) && seeds.length > 1 ? " After a failure, it is of the rest." : "";
    const drawn = data.randomWindow ? `, in the window of seed ${seeds[0].seed} alone` : "";
    setText("lead-note", `${of}${band}${drawn}.${dropped}${survivors}`);
    drawExcess("lead", winner, seeds);
  }
}

function showRobustChoice(sentence) {
  byId("robust-choice").hidden = !sentence;
  if (sentence) {
    const [opening, ...rest] = sentence.split(":");
    byId("robust-choice").replaceChildren(element("b", `${opening}:`), ...prose(rest.join(":")));
  }
}

function tile({ title, value, meaning, isBad }) {
  return element("div", [title, element("b", value), element("span", prose(meaning))], { className: isBad ? "bad" : "" });
}

function keyFigures() {
  const [means, seeds] = [winner.means, scenariosOf(winner)];
  const against = `a year over ${benchmarkName(winner)}${record.held_out ? ", before the hold-out" : ""}`;
  const ratio =
    record.rank_by === "net_sharpe" || winner.isAgainstCash
      ? { title: "Sharpe ratio", value: fixed(means.net_sharpe), meaning: "after costs" }
      : { title: "Information ratio", value: fixed(means.net_information_ratio), meaning: "after costs" };
  const excess = means.net_excess_return;
  return [
    ...heldOutFigure(),
    ...capacityFigure(),
    {
      title: "Net excess return",
      value: percent(excess),
      meaning: data.isOfSizes ? `a year, for ${data.verdict.subject}` : against,
      isBad: excess <= 0,
    },
    ratio,
    ...luckFigures(),
    ...(record.trials > 1 ? [] : [{ title: "Largest drawdown", value: percent(means.net_max_drawdown), meaning: "after costs" }]),
    { title: "Turnover", value: percent(means.mean_turnover, 1), meaning: "a period, buys plus sells" },
    ...breakEvenCostFigure(),
    ...(seeds.some(each => each.shorts) ? exposureFigures(seeds) : []),
  ].filter(each => each.value);
}

function heldOutFigure() {
  const later = record.held_out;
  if (!later) {
    return [];
  }

  if (winner.laterFailures) {
    const which = winner.seeds > 1 ? `${whole(later.failed_seeds)} of ${whole(winner.seeds)} seeds, first on` : "on";
    return [{ title: "Held out", value: "Failed", meaning: `${which} ${winner.laterFailures.date}`, isBad: true }];
  }

  const test = later.p_value == null || later.net_excess_return <= 0 ? "" : ` (p = ${pValue(later.p_value)})`;
  const value = later.net_excess_return;
  return [
    {
      title: "Held-out excess return",
      value: percent(value),
      meaning: `a year from ${later.from}${test}${data.isOfSizes ? `, for ${data.verdict.subject}` : ""}`,
      isBad: value <= 0,
    },
  ];
}

function breakEvenCostFigure() {
  const [cost, assumed] = [record.break_even_trading_cost, data.winner.tradingCost];
  if (cost == null) {
    return [];
  }

  const meaning = `${significant(100 * assumed, 4)}% is assumed`;
  return [{ title: "Break-even trading cost", value: `${significant(100 * cost, 3)}%`, meaning, isBad: cost <= assumed }];
}

function pValueFigure() {
  if (winner.failures && record.p_value != null) {
    return { title: "p-value", value: "None", meaning: "survivors are no evidence", isBad: true };
  }

  const own = pValue(winner.pValue) === pValue(record.p_value) ? "" : `; ${pValue(winner.pValue)} for ${data.verdict.subject}`;
  return { title: "p-value", value: pValue(record.p_value), meaning: `against luck, for ${count(record.trials, "trial")}${own}` };
}

function luckFigures() {
  const figures = [pValueFigure()];
  if (record.placebos) {
    const { below_best: beaten, shuffles } = record.placebos;
    figures.push({
      title: "Above the best placebo",
      value: `${whole(beaten)} of ${whole(shuffles)}`,
      meaning: "shuffles of alpha",
      isBad: beaten < 0.95 * shuffles,
    });
  }

  // Nobody chooses among sizes.
  const [overfitting, byChance] = [record.probability_of_overfitting, record.overfitting_by_chance];
  if (overfitting != null && !data.isOfSizes) {
    figures.push({
      title: "Probability of overfitting",
      value: chance(overfitting),
      meaning: `chance gives ${chance(byChance)}`,
      isBad: overfitting >= byChance,
    });
  }

  const walked = record.walk_forward?.net_excess_return;
  if (walked != null && !data.isOfSizes) {
    figures.push({
      title: "Walk-forward excess return",
      value: percent(walked),
      meaning: `a year from ${record.walk_forward.from}; ${percent(record.walk_forward.best_net_excess_return)} with hindsight`,
      isBad: walked <= 0,
    });
  }

  return figures;
}

function exposureFigures(seeds) {
  const [longs, shorts, gross] = [longsOf, shortsOf, grossExposureOf].map(path => percent(meanOf(seeds, path), 0));
  return [
    { title: "Gross exposure", value: gross, meaning: `${longs} long and ${shorts} short, on average` },
    {
      title: "Beta",
      value: seeds.every(each => each.beta) && fixed(meanOf(seeds, each => each.beta)),
      meaning: "of the holdings, on average",
    },
  ];
}
