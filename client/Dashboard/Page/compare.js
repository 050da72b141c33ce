// Two studies, or two configurations.
const mostStudiesToChooseFrom = 200;

function differenceText(name, value) {
  if (typeof value !== "number") {
    return (name === "outcome" ? outcomes[value] : value) ?? "none";
  }

  if (/return|drawdown|turnover|tracking_error|share$/.test(name)) {
    return percent(value);
  }

  if (name === "p_value") {
    return pValue(value);
  }

  return Number.isInteger(value) ? whole(value) : fixed(value, 3);
}

function sideCard(letter, side) {
  const which = side.is_winner
    ? `Its ${side.partial ? "leader" : "winner"}, #${side.configuration}`
    : `Configuration #${side.configuration}`;
  const seeds = `${count(side.seeds ?? 0, "seed")} completed${side.failed_seeds > 0 ? `, ${whole(side.failed_seeds)} failed` : ""}`;
  const status = side.partial ? chip("Partial", "doubtful") : side.verdict && verdictChip(side.verdict);
  return block("card", [
    block("line", [element("h3", [`${letter}: `, studyLink(side)]), status]),
    side.label ? [element("p", `${which}: ${side.label}`), quiet(seeds)] : element("p", "It has no ranked configuration."),
    side.verdict && quiet(prose(side.verdict.headline)),
  ]);
}

function curvesNote({ a, b, shared_dates }) {
  const notes = [
    "After costs, each against its own benchmark.",
    shared_dates ? "Both start from 0, over the judged dates that they share." : "They share no dates, so they cannot be compared.",
    Math.max(a.curves.length, b.curves.length) > 1 && "A line is the median of up to 50 seeds, and its band their middle 80%.",
    (a.random_window || b.random_window) && "With random windows, only the first seed is drawn.",
  ];
  return notes.filter(Boolean).join(" ");
}

function drawCurves({ a, b }) {
  const sides = [
    { name: "A", dates: a.dates, paths: a.curves, colour: colours.own },
    { name: "B", dates: b.dates, paths: b.curves, colour: colours.best },
  ];
  const dates = [...new Set([...a.dates, ...b.dates])].sort();
  drawOverTime("curves", { dates, axisName: "Ahead of its own benchmark", series: sides.filter(side => side.paths.length > 0) });
}

function differencesNote({ of, differences }) {
  if (differences.length === 0) {
    return "Nothing: they have the same settings, data and results.";
  }

  const isUnlike = differences.some(({ name }) => name === "judged");
  const caution = isUnlike ? " They are judged over different dates, so these results are not like for like." : "";
  return `${of === "studies" ? "Results are those of each winner." : "Results are means over seeds."} A difference may be luck.${caution}`;
}

async function updateComparison() {
  const { body, isPending } = await get("compare", parameters());
  fill("compare-status", isPending && byId("comparison").hidden && jobProgress(body, "Comparing."));
  if (isPending) {
    return true;
  }

  const isFirstOfPart = each => each === body.differences.find(other => other.part === each.part);
  const columns = [
    ["Of", each => isFirstOfPart(each) && quiet(capitalised(each.part)), "short"],
    ["Name", each => each.name.split(/(?<=[_.])/).flatMap(part => [part, element("wbr", [])])],
    ["A", each => differenceText(each.name, each.a)],
    ["B", each => differenceText(each.name, each.b)],
  ];
  show("comparison", true);
  fill("compared", sideCard("A", body.a), sideCard("B", body.b));
  fill("differences-note", differencesNote(body));
  fillTable("differences", columns, body.differences);
  if (showFigure("curves", body.a.curves.length + body.b.curves.length > 0)) {
    fill("curves-note", curvesNote(body));
    drawIfChanged("curves", body, () => drawCurves(body));
  }

  return false;
}

async function fillSides() {
  const [form, query] = [byId("sides"), parameters()];
  const studies = (await get("studies", { limit: mostStudiesToChooseFrom })).body;
  const older = [...new Set([query.a, query.b])].filter(id => id && !studies.some(study => study.id === id));
  const titleOf = study => [study.name, study.owner, study.id].filter(Boolean).join(" · ");
  for (const picker of [form.elements.a, form.elements.b]) {
    const choices = [...older.map(id => new Option(id, id)), ...studies.map(study => new Option(titleOf(study), study.id))];
    picker.replaceChildren(new Option("Choose a study", ""), ...choices);
  }

  Object.entries(query).forEach(([name, value]) => form.elements[name] && (form.elements[name].value = value));
  return studies.length > 0;
}

function openComparison() {
  let hasStudies = false;
  document.title = "Compare · Portfolio";
  follow(async () => {
    hasStudies ||= await fillSides();
    show("compare-view", true);
    if (parameters().a && parameters().b) {
      return updateComparison();
    }

    const advice =
      "Choose two studies. To compare two configurations, give their numbers too, or follow a link in a study's ranking.";
    fill(
      "compare-status",
      block("empty", [hasStudies ? advice : "There is no study to compare yet. Start one with 'portfolio run'."]),
    );
    return false;
  });
}
