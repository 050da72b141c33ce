// A study's report, as an export would write it.
let shownReport = null;

async function loadReport(id) {
  const { body, isPending } = await get(`studies/${id}/report`);
  if (isPending) {
    fill("report-status", jobProgress(body, "Making the report."));
    return;
  }

  const addressOfFile = name => `/api/studies/${id}/report/${name}`;
  const tables = body.files.filter(name => name !== "report.html").map(name => link(name, addressOfFile(name)));
  fill("report-files", link("The report alone", addressOfFile("report.html")), tables);
  byId("report").src = addressOfFile("report.html");
  show("report", true);
  shownReport = body;
}

async function updateReport(id) {
  const { body: study } = await get(`studies/${id}`);
  const [project] = study.project ? (await get("projects", { name: study.project })).body : [];
  fillStudyHead(study, "Report");
  show("report-view", true);
  if (study.scenarios_ended === 0 && !study.problem) {
    fill("report-status", block("empty", ["No scenario has ended yet. The report will appear when one has."]));
    return false;
  }

  // A report that is being read is replaced only by the final one.
  if (!shownReport || (shownReport.partial && study.state === "finished")) {
    shownReport = null;
    await loadReport(id);
  }

  if (shownReport) {
    const extent = `It has ${whole(shownReport.scenarios_ended)} of ${count(study.scenarios, "scenario")}.`;
    const advice = isRunning(study) ? " Reload for a later one. The final one will take its place." : "";
    fill(
      "report-status",
      shownReport.partial && notice("doubtful", "This report is partial.", extent + advice),
      project && projectVerdict(project),
    );
  }

  return !shownReport;
}

const openReport = id => follow(() => updateReport(id));
