// The list of studies.
const studiesOnAPage = 25;

const filterLink = (name, value) => link(value, addressOf("/", { [name]: value }));

function aboutParts(study) {
  const parts = [
    study.project && ["project ", filterLink("project", study.project)],
    ...(study.tags ?? []).map(tag => ["#", filterLink("tag", tag)]),
    study.priority && study.priority !== "normal" && [`${study.priority} priority`],
  ];
  return parts.filter(Boolean).flatMap(part => [" · ", ...part]);
}

const ownerPart = study => (study.owner ? filterLink("owner", study.owner) : "");

const failedPart = study => study.failed > 0 && quiet(`${whole(study.failed)} failed`, "bad");

function runningCard(study) {
  return block("card", [
    block("line", [element("h3", studyLink(study)), stateChip(study)]),
    quiet([ownerPart(study) || "no owner", ...aboutParts(study)]),
    block("line", [element("span", progressText(study), { className: "figure" }), element("b", timeLeftText(study))]),
    bar(study.share, `Progress of ${nameOf(study)}`),
    block("line", [quiet(scenariosText(study)), failedPart(study)]),
    block(
      "",
      study.leader
        ? [quiet(`Leading on ${count(study.leader.seeds, "seed")}, and untested for luck`), ...leaderParts(study)]
        : [quiet("No leader yet")],
    ),
    study.problem && element("p", `Held up: ${study.problem}`, { className: "bad" }),
  ]);
}

function projectCard(project) {
  const { verdict, revealed } = project;
  const studies = `${whole(project.studies)} ${project.studies === 1 ? "study" : "studies"}`;
  const facts = [studies, verdict && evidenceText(verdict), revealed && `hold-out revealed by ${revealed.by}`];
  return block("card", [
    block("line", [element("h3", filterLink("project", project.name)), verdict && verdictChip(verdict)]),
    element("p", verdict ? prose(verdict.headline) : `${waitingText(project)}.`),
    quiet(facts.filter(Boolean).join(" · ")),
  ]);
}

function outcomeParts(study, project) {
  if (study.state !== "finished") {
    return study.problem && quiet(study.problem, "bad");
  }

  const pooled =
    project && quiet(`Its project: ${(project.verdict ? outcomeText(project.verdict) : "no verdict yet").toLowerCase()}`);
  return study.verdict ? [verdictChip(study.verdict), quiet(evidenceText(study.verdict)), pooled] : quiet("Being judged");
}

function fillStoredStudies(studies, projects) {
  const projectOf = study => projects.find(project => project.name === study.project);
  const columns = [
    ["Study", study => [studyLink(study), quiet([study.id, ...aboutParts(study)])]],
    ["Owner", ownerPart],
    ["State", study => [stateChip(study), quiet(moment(study.finished ?? study.history?.at(-1)?.at ?? study.submitted))], "short"],
    ["Progress", study => [`${whole(study.scenarios_ended)} of ${whole(study.scenarios ?? 0)}`, failedPart(study)], "short"],
    ["Leader", leaderParts],
    ["Outcome", study => outcomeParts(study, projectOf(study))],
  ];
  fillTable("studies", columns, studies);
}

function fillPages(offset, shown, total) {
  const turn = (text, to) => link(text, addressOf("/", { ...parameters(), offset: to > 0 ? to : null }));
  const place = shown > 0 && quiet(`${whole(offset + 1)} to ${whole(offset + shown)} of ${whole(total)}`);
  const [hasNewer, hasOlder] = [offset > 0, offset + shown < total];
  fill("pages", hasNewer && turn("Previous", offset - studiesOnAPage), place, hasOlder && turn("Next", offset + shown));
  show("pages", hasNewer || hasOlder);
}

function fillNoStudies() {
  const advice = location.search
    ? ["No study matches. ", link("Show them all", "/"), "."]
    : [
        "There is no study here yet. Start one with ",
        element("code", "portfolio run"),
        ", on the same --cluster or --state, and it will appear.",
      ];
  fill("no-studies", advice);
}

async function updateStudies() {
  const query = parameters();
  const { body: studies, total } = await get("studies", { ...query, limit: studiesOnAPage });
  const names = [...new Set([query.project, ...studies.map(study => study.project)].filter(Boolean))];
  const projects = names.length > 0 ? (await get("projects", { name: names })).body : [];
  const [running, stored] = [studies.filter(isRunning), studies.filter(study => !isRunning(study))];
  fill("running", running.map(runningCard));
  fill("projects", projects.map(projectCard));
  fillStoredStudies(stored, projects);
  fillPages(+(query.offset ?? 0), studies.length, total);
  fillNoStudies();
  show("running-part", running.length > 0);
  show("projects-part", projects.length > 0);
  show("stored-part", stored.length > 0);
  show("no-studies", studies.length === 0);
  show("studies-view", true);
}

function openStudies() {
  const form = byId("filters");
  document.title = "Studies · Portfolio";
  form.elements.state.append(new Option("Any", ""), ...Object.keys(states).map(state => new Option(capitalised(state), state)));
  [...form.elements].forEach(field => (field.value = parameters()[field.name] ?? ""));
  const refresh = follow(updateStudies);
  form.onsubmit = event => event.preventDefault();
  form.oninput = () => {
    setParameters(Object.fromEntries(new FormData(form)));
    refresh();
  };
}
