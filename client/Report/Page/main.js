// The verdict, the fallbacks and the recipe, and the order in which the page is filled.
function showScope() {
  const ended = record.partial ? `Partial: ${record.scenarios_ended.toLocaleString("en")} of ` : "";
  const judged = record.judged ? ` Judged on ${count(record.judged.periods, "period")}, ${record.judged.from} to ${record.judged.to}.` : "";
  document.title = `${record.name}: study report`;
  byId("name").textContent = record.name;
  byId("scope").textContent = `${ended}${count(record.scenarios, "scenario")}, `
    + `from ${count(record.configurations, "configuration")} and ${count(data.seeds, "seed")}.${judged}`;
  byId("data-sets").textContent = data.dataSets.map(each => `${each.name} (${count(each.assets, "asset")}, ${each.from} to ${each.to})`).join("; ") + ".";
  byId("assumed").textContent = data.assumed[0].toUpperCase() + data.assumed.slice(1);
}

function showVerdict() {
  const chance = value => (value == null ? null : value > 0.99 ? "over 99%" : value < 0.01 ? "under 1%" : percent(value, 0));
  const tiles = [
    ["Net excess return", percent(record.best_net_excess_return), "a year, over the benchmark"],
    ["Information ratio", fixed(trials[0]?.means.net_information_ratio), "after costs"],
    ["p-value", pValue(record.p_value), `against luck, for ${count(record.trials ?? 0, "trial")}`],
    ["Held-out excess return", percent(record.held_out?.net_excess_return), "a year, after it was chosen"],
    ["Probability of overfitting", chance(record.probability_of_overfitting), "50% is a ranking by chance"],
    ["Walk-forward excess return", percent(record.walk_forward?.net_excess_return), "a year, without hindsight"],
  ];
  byId("verdict").classList.toggle("significant", record.significant);
  byId("headline").textContent = data.verdict.headline;
  byId("trust").textContent = [data.verdict.trust, ...data.verdict.sequels].join(" ");
  byId("figures").append(...tiles.filter(([, value]) => value).map(([title, value, meaning]) => element("div", [title, element("b", value), element("span", meaning)])));
  const older = record.deflated_sharpe == null ? [] : [
    `By Bailey and López de Prado's measures, its probabilistic Sharpe ratio is ${chance(record.probabilistic_sharpe)} `
    + `and its deflated one ${chance(record.deflated_sharpe)}. The verdict does not rest on them.`,
  ];
  fillList("cautions", record.warnings);
  fillList("reasons", [...data.verdict.reasons, ...older]);
}

function fillList(id, texts) {
  byId(id).append(...texts.map(text => element("li", text)));
  byId(id).hidden = texts.length === 0;
}

function showProofs() {
  const [optimal, feasible, relaxed, held] = data.periodsByStatus;
  const total = optimal + feasible + relaxed + held;
  const number = value => value.toLocaleString("en");
  byId("proofs").textContent = (total > 0 ? `${percent(Math.floor(1000 * optimal / total) / 1000, 1)} of the completed scenarios' ${count(total, "rebalance")} are proven optimal to 0.01 basis points. ` : "")
    + (feasible > 0 ? `${number(feasible)} more met every limit without such a proof. ` : "")
    + (relaxed + held + record.scenarios_failed === 0 ? "No period was relaxed or held, and no scenario failed." : `Relaxed periods: ${number(relaxed)}. Held periods: ${number(held)}. Failed scenarios: ${number(record.scenarios_failed)}.`);
  if (data.incidents.rows.length > 0) {
    paginate("incident-pages", data.incidents.rows, 10, page => fillTable(
      "incidents",
      ["Configuration", "Seed", "Date", "Status", "Reason"],
      page.map(([label, seed, date, status, reason]) => row([data.incidents.texts[label], String(seed), date, status, data.incidents.texts[reason]])),
    ));
  }
}

function showRecipe() {
  const holdings = Object.keys(record.holdings).length > 0 ? " The initial holdings are in study.json." : "";
  byId("reproduce").textContent = `Study ${record.id} ran on release ${record.release}, engine version ${record.engine_version}, with data whose hash is ${record.data_hash}. `
    + `Save the text below as study.yaml and run: portfolio run study.yaml${record.data_hashes ? "" : " --data DIR"}.${holdings} `
    + (record.reproducible ? "The same data gives the same study id and the same results." : "It uses time_limit, so its results are not reproducible.");
  byId("yaml").textContent = record.study;
  fillList("left-out", data.leftOut);
  byId("left-out-section").hidden = data.leftOut.length === 0;
}

showScope();
showVerdict();
fillList("data-warnings", record.data_warnings);
byId("data-warnings-section").hidden = record.data_warnings.length === 0;
byId("sweep").hidden = configurations.length < 2;
byId("configuration").hidden = configurations.length === 0;
if (configurations.length > 1) {
  showSweep();
} else {
  byId("detail").before(byId("seeds-figure"));
}

showSeeds();
byId("winner").hidden = !record.winner;
if (record.winner) {
  showWinner();
}

if (configurations.length > 0) {
  setUpPicker();
  pick(configurations[0]);
}

showProofs();
showRecipe();
