// The fallbacks and the recipe, and the order in which the page is filled.
function showProofs() {
  const [optimal, feasible, relaxed, held] = data.periodsByStatus;
  const total = optimal + feasible + relaxed + held;
  const sentences = [];
  if (total > 0) {
    const share = percent(Math.floor((1000 * optimal) / total) / 1000, 1);
    sentences.push(`${share} of the completed scenarios' ${count(total, "rebalance")} are proven optimal to 0.01 basis points.`);
  }

  if (feasible > 0) {
    sentences.push(`${whole(feasible)} more met every limit without such a proof.`);
  }

  sentences.push(
    relaxed + held + record.scenarios_failed === 0
      ? "No period was relaxed or held, and no scenario failed."
      : `Relaxed periods: ${whole(relaxed)}. Held periods: ${whole(held)}. Failed scenarios: ${whole(record.scenarios_failed)}.`,
  );
  byId("proofs").textContent = sentences.join(" ");
  // One backtest's are in its tear sheet.
  fillBreaches("all-breaches", record.scenarios > 1 || !winner ? data.brokenLimits : []);
  showIncidents(data.incidents);
}

function showIncidents({ rows, texts }) {
  byId("incidents-fold").hidden = rows.length === 0;
  fillTable("incidents", ["Configuration", "Seed", "Date", "Status", "Reason"], []);
  paginate("incident-pages", rows, 10, page =>
    fillRows(
      "incidents",
      page.map(([label, seed, date, status, reason]) => row([texts[label], String(seed), date, status, texts[reason]])),
    ),
  );
}

function showRecipe() {
  const holdings = Object.keys(record.holdings).length > 0 ? " The initial holdings are in study.json." : "";
  byId("reproduce").textContent =
    `Study ${record.id} ran on release ${record.release}, engine version ${record.engine_version}, with data whose hash is ${record.data_hash}. ` +
    `Save the text below as study.yaml and run: portfolio run study.yaml${record.data_hashes ? "" : " --data DIR"}.${holdings} ` +
    (record.reproducible
      ? "The same data gives the same study id and the same results."
      : "It uses time_limit, so its results are not reproducible.");
  byId("yaml").textContent = record.study;
  fillList("left-out", data.leftOut);
  byId("left-out-section").hidden = data.leftOut.length === 0;
}

function fitPage() {
  fitTables();
  redrawChanged();
}

// Paper has no buttons, so it gets every row of the ranking, and the method and the warnings unfolded.
function setUpPrinting() {
  const folds = [byId("method"), byId("more-data-warnings").parentElement];
  let wereOpen = null;
  addEventListener("beforeprint", () => {
    wereOpen ??= folds.map(fold => fold.open);
    folds.forEach(fold => (fold.open = true));
    document.body.classList.add("printing");
    if (!byId("sweep").hidden) {
      showRankingForPrint();
    }

    fitPage();
  });
  addEventListener("afterprint", () => {
    folds.forEach((fold, i) => (fold.open = wereOpen?.[i]));
    wereOpen = null;
    document.body.classList.remove("printing");
    ranking.showPage();
    fitPage();
  });
}

showScope();
showCapacity();
showVerdict();
showDataWarnings();
byId("sweep").hidden = configurations.length < 2;
byId("configuration").hidden = configurations.length === 0;
byId("winner").hidden = byId("positions").hidden = !winner;
if (configurations.length > 1) {
  showSweep();
} else {
  // With one configuration, its tear sheet is the report.
  byId("sweep").before(byId("configuration"));
  byId("detail").before(byId("seeds").closest("figure"));
}

byId("stresses").hidden = !data.stress;
if (data.stress) {
  showStresses();
}

showSeeds();
if (winner) {
  showWinner();
  showPositions();
}

if (configurations.length > 0) {
  setUpPicker();
  pick(configurations[0]);
}

showProofs();
showRecipe();
setUpPrinting();
fitPage();
addEventListener("resize", fitPage);
byId("incidents-fold").addEventListener("toggle", fitTables);
