// The verdict, the fallbacks and the recipe, and the order in which the page is filled.
const record = data.record;

function showVerdict() {
  const chance = value => (value == null ? null : value > 0.99 ? "over 99%" : value < 0.01 ? "under 1%" : wholePercent(value));
  const tiles = [
    ["Net excess return", percent(record.best_net_excess_return), "a year, over the benchmark"],
    ["Probabilistic Sharpe ratio", chance(record.probabilistic_sharpe), record.trials > 1 ? "confidence, as if it were the only trial" : "confidence that the excess is real"],
    ["Deflated Sharpe ratio", record.trials > 1 ? chance(record.deflated_sharpe) : null, `confidence, allowing for ${count(record.trials ?? 0, "trial")}`],
    ["Probability of overfitting", chance(record.probability_of_overfitting), "50% is a ranking by chance"],
    ["Walk-forward excess return", percent(record.walk_forward?.net_excess_return), "a year, without hindsight"],
  ];
  document.title = `${record.name}: study report`;
  byId("name").textContent = record.name;
  byId("scope").textContent = `${record.partial ? "Partial: " + record.scenarios_ended.toLocaleString("en") + " of " : ""}${count(record.scenarios, "scenario")}, `
    + `from ${count(record.configurations, "configuration")} and ${count(data.seeds, "seed")}. ${count(data.dates.length - 1, "period")}, ${data.dates[0]} to ${data.dates.at(-1)}.`;
  byId("verdict").classList.toggle("significant", record.significant);
  byId("headline").textContent = data.verdict.headline;
  byId("trust").textContent = data.verdict.trust;
  byId("figures").append(...tiles.filter(([, value]) => value).map(([title, value, meaning]) => element("div", [title, element("b", value), element("span", meaning)])));
  byId("reasons").append(...data.verdict.reasons.map(reason => element("li", reason)));
  byId("reasons").hidden = data.verdict.reasons.length === 0;
}

function showProofs() {
  const [optimal, feasible, relaxed, held] = data.periodsByStatus;
  const total = optimal + feasible + relaxed + held;
  const number = value => value.toLocaleString("en");
  byId("proofs").textContent = (total > 0 ? `${percent(Math.floor(1000 * optimal / total) / 1000, 1)} of the completed scenarios' ${count(total, "period")} are proven optimal to 0.01 basis points. ` : "")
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
    + `Save the text below as study.yaml and run: portfolio run study.yaml --data DIR.${holdings} `
    + (record.reproducible ? "The same data gives the same study id and the same results." : "It uses time_limit, so its results are not reproducible.");
  byId("yaml").textContent = record.study;
  byId("left-out").append(...data.leftOut.map(text => element("li", text)));
  byId("left-out-section").hidden = data.leftOut.length === 0;
}

showVerdict();
byId("data-warnings").append(...record.data_warnings.map(text => element("li", text)));
byId("data-warnings-section").hidden = record.data_warnings.length === 0;
byId("sweep").hidden = configurations.length < 2;
byId("configuration").hidden = configurations.length === 0;
if (configurations.length > 1) {
  showSweep();
} else {
  byId("detail").before(byId("seeds-figure"));
}

showSeeds();
if (configurations.length > 0) {
  setUpPicker();
  pick(configurations[0]);
}

showProofs();
showRecipe();
