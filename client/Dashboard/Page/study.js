// One study, live.
function fillStudyHead(study, tab) {
  const tabs = {
    Live: `/studies/${study.id}`,
    Report: `/studies/${study.id}/report`,
    Compare: addressOf("/compare", { a: study.id }),
  };
  const links = Object.entries(tabs).map(([text, href]) =>
    Object.assign(link(text, href), { ariaCurrent: text === tab ? "page" : null }),
  );
  document.title = `${isRunning(study) ? `${progressText(study)} ` : ""}${nameOf(study)} · Portfolio`;
  fill(
    "study-head",
    block("line", [element("h1", nameOf(study)), stateChip(study)]),
    study.description && element("p", study.description),
    quiet([study.id, ...(study.owner ? [" · ", ownerPart(study)] : []), ...aboutParts(study)]),
    element("nav", links, { className: "tabs", ariaLabel: "Views of this study" }),
  );
  show("study-head", true);
}

function ownVerdict(study) {
  if (study.verdict) {
    return notice(study.verdict.tone, study.project ? "This study alone" : "Verdict", element("p", prose(study.verdict.headline)));
  }

  if (study.state === "finished") {
    return notice("neutral", "Being judged.", "The leader means little until that is done.");
  }

  const next =
    states[study.state] === "doubtful" && study.state !== "outdated" ? ` To go on, run 'portfolio resume ${study.id}'.` : "";
  return notice("neutral", "No verdict until it finishes.", `The best of many trials looks good even with no skill.${next}`);
}

function projectVerdict(project) {
  const title = `Its project, ${project.name}`;
  return project.verdict
    ? notice(project.verdict.tone, title, element("p", prose(project.verdict.headline)))
    : notice("neutral", `${title}:`, `${waitingText(project)}.`);
}

function timeTile(study) {
  if (isRunning(study)) {
    return tile("Time left", study.seconds_left == null ? "Not known" : duration(study.seconds_left), "At its recent pace");
  }

  return study.finished ? tile("Finished", clockTime(study.finished), moment(study.finished).split(" ")[0]) : null;
}

// A fund cannot choose its size, so a sweep of that alone has no winner.
const isOfSizes = sweep => sweep?.axes.length === 1 && sweep.axes[0].name === "fund_size";

function leaderTile(study) {
  const [title, best] = [study.state === "finished" ? "Winner" : "Leader", study.results?.ranking[0] ?? study.leader];
  if (!best) {
    return tile(title, "None", "");
  }

  const metric = study.sweep?.rank_by ?? study.leader.metric;
  const failed = best.failed_seeds > 0 ? `, without ${count(best.failed_seeds, "failed seed")}` : "";
  return tile(title, scoreText(metric, best.value), `${metricName(metric)}, of #${best.configuration}${failed}`, failed && "bad");
}

function fillStudyTiles(study) {
  const { optimal = 0, feasible = 0, relaxed = 0, held = 0 } = study.periods ?? {};
  const periods = optimal + feasible + relaxed + held;
  const upToSeal = study.sweep?.counts_to_hold_out ? " up to the hold-out" : "";
  const reused = study.scenarios_reused > 0 ? `, ${whole(study.scenarios_reused)} reused` : "";
  const proven = periods > 0 ? percent(Math.floor((1000 * optimal) / periods) / 1000, 1) : "None yet";
  fill(
    "study-tiles",
    tile("Progress", progressText(study), scenariosText(study) + reused),
    timeTile(study),
    !isOfSizes(study.sweep) && leaderTile(study),
    tile("Proven optimal", proven, `of ${count(periods, "rebalance")}${upToSeal}`),
    tile("Limits broken", whole(relaxed + held), `${whole(relaxed)} relaxed, ${whole(held)} held`, relaxed + held > 0 ? "bad" : ""),
    tile("Failed", whole(study.failed ?? 0), `scenarios${upToSeal}`, study.failed > 0 ? "bad" : ""),
  );
}

function rankingNote(study) {
  const { results, sweep } = study;
  if (!sweep) {
    return `There is none while it is ${study.state}.`;
  }

  if (!results) {
    return `Reading its results: ${whole(study.scenarios_read)} of ${count(study.scenarios_ended, "scenario")} so far.`;
  }

  if (!results.has_scores) {
    return "An earlier release ran it, and kept no scores. Its report has the ranking.";
  }

  if (results.ranked === 0) {
    return isRunning(study) ? "It fills in as scenarios end." : "No configuration has a score.";
  }

  return [
    `The score is the ${metricName(sweep.rank_by)}.`,
    results.ranked > results.ranking.length && `These are the best ${results.ranking.length} of ${whole(results.ranked)}.`,
    sweep.seeds > 1 && "It is a mean over the seeds that have completed.",
    study.failed > 0 && sweep.seeds > 1 && "A configuration with a failed seed ranks below all without.",
    study.failed > 0 && sweep.hold_out && !sweep.sealed && "A failure after the hold-out changes no rank.",
    isOfSizes(sweep) && "A fund cannot choose its size, so these have no rank.",
    sweep.hold_out && `Periods after ${sweep.hold_out} are ${sweep.sealed ? "sealed" : "held out"}, and play no part.`,
    sweep.stresses > 0 && "The stresses are in the report.",
  ]
    .filter(Boolean)
    .join(" ");
}

function fillRanking(study) {
  const [rows, sweep] = [study.results?.ranking ?? [], study.sweep];
  const comparison = row => ({
    a: study.id,
    a_configuration: rows[0].configuration,
    b: study.id,
    b_configuration: row.configuration,
  });
  const labelOf = row => [
    row.rank > 1 ? link(row.label, addressOf("/compare", comparison(row))) : row.label,
    quiet(`#${row.configuration}`, "number-of"),
  ];
  const seedsOf = row => [
    `${whole(row.seeds)} of ${whole(sweep.seeds)}`,
    row.failed_seeds > 0 && quiet(`${whole(row.failed_seeds)} failed`, "bad"),
  ];
  const columns = [
    ...(isOfSizes(sweep) ? [] : [["Rank", row => String(row.rank), "short"]]),
    ["Configuration", labelOf],
    ["Score", row => scoreText(sweep.rank_by, row.value), "number"],
    ...(sweep?.seeds > 1 ? [["Seeds", seedsOf, "number"]] : []),
  ];
  fill("ranking-note", prose(rankingNote(study)));
  fillTable("ranking", columns, rows);
  fill("ranking-actions", rows.length > 1 && quiet("A configuration's link compares it with the first."));
}

function fillFailures({ results, sweep }) {
  const describe = ({ reason, scenarios, label, seed }) => {
    const where = `${label}${sweep.seeds > 1 ? `, seed ${seed}` : ""}`;
    return element("li", [...prose(reason), quiet(scenarios > 1 ? `${whole(scenarios)} scenarios. The first: ${where}` : where)]);
  };
  if (show("failures-part", results?.failures.length > 0)) {
    const others =
      results.other_failures > 0 &&
      element("li", `${whole(results.other_failures)} more failed for other reasons. summary.csv has them all.`);
    fill("failures", results.failures.map(describe), others);
  }
}

function fillCostliest({ results, sweep }) {
  if (show("costliest-part", results?.costliest.length > 0)) {
    const shareOf = row => row.seconds / results.solving_seconds;
    const columns = [
      ["Configuration", row => row.label],
      ["Solving", row => duration(row.seconds), "number"],
      ["Share", row => percent(shareOf(row), 1), "number"],
      ["Proven", row => wholePercent(row.proven_share), "number"],
    ];
    const span = sweep.counts_to_hold_out ? ", up to the hold-out" : "";
    fill("costliest-note", `Ended scenarios took ${duration(results.solving_seconds)} of solving${span}. Reused ones took none.`);
    fillTable("costliest", columns, results.costliest);
  }
}

function fillHistory(study) {
  const entries = [
    ...(study.history ?? []).map(deed => [moment(deed.at), `${capitalised(deed.action)} by ${deed.by}`]),
    study.history?.length === 0 && [moment(study.submitted), "Submitted"],
    study.finished && [moment(study.finished), "Finished"],
    study.data?.length > 0 && ["Data", study.data.join(", ")],
    ["Trace id", study.trace_id ? element("code", study.trace_id) : "None, since telemetry was off"],
    study.first_trace_id && study.first_trace_id !== study.trace_id && ["First run's", element("code", study.first_trace_id)],
  ];
  fill(
    "history",
    entries.filter(Boolean).flatMap(([term, text]) => [element("dt", term), element("dd", text)]),
  );
}

// Neighbours that share a cell are named by the first and the last.
const heatAxisOf = axis => ({
  name: axis?.name ?? "",
  labels: axis?.points.map(points => points.map(point => pointOf({ name: axis.name, points: [point] }, 0)).join("…")) ?? [""],
});

async function updateHeatMap({ id, sweep, results }) {
  const { x, y } = parameters();
  const map = results?.ranked > 0 && sweep.axes.length > 0 ? (await get(`studies/${id}/heat-map`, { x, y })).body : null;
  if (!showFigure("heat", map != null)) {
    return;
  }

  const metric = rankMetrics[sweep.rank_by];
  const sharesCells = [map.x, map.y].some(axis => axis?.points.some(points => points.length > 1));
  const means = sweep.axes.length > 2 || sharesCells ? "A cell is the mean of its configurations so far. " : "";
  fill("heat-title", `${metric.title}, by ${map.y ? "two settings" : map.x.name}`);
  const hasFailed = ([across, up]) => map.failed.some(cell => cell[0] === across && cell[1] === up);
  const survivors = map.cells.some(hasFailed) ? " A grey cell (†) leaves out seeds that failed, which flatters it." : "";
  fill("heat-note", `${means}The leader's is framed, and a blank has no result.${survivors}`);
  if (show("heat-axes", sweep.axes.length > 2)) {
    for (const [picker, chosen] of [
      ["heat-x", map.x],
      ["heat-y", map.y],
    ]) {
      fill(
        picker,
        sweep.axes.map(axis => new Option(axis.name, axis.axis)),
      );
      byId(picker).value = chosen.axis;
    }
  }

  const isLeaders = ([across, up]) => across === map.leader[0] && up === map.leader[1];
  const cells = map.cells.toSorted((one, other) => isLeaders(one) - isLeaders(other));
  const [across, up] = [heatAxisOf(map.x), heatAxisOf(map.y)];
  drawIfChanged("heat", map, () => drawHeatCells("heat", { across, up, cells, metric, hasFailed }));
}

async function updateStudy(id) {
  const { body: study } = await get(`studies/${id}`);
  const [project] = study.project ? (await get("projects", { name: study.project })).body : [];
  fillStudyHead(study, "Live");
  const problem = study.problem && notice("bad", study.state === "damaged" ? "Damaged." : "Held up.", study.problem);
  fill("study-verdicts", problem, ownVerdict(study), project && projectVerdict(project));
  fill("study-progress", study.state !== "finished" && bar(study.share ?? 0, "Progress"));
  [fillStudyTiles, fillRanking, fillFailures, fillCostliest, fillHistory].forEach(fillPart => fillPart(study));
  show("study-view", true);
  await updateHeatMap(study);
  return study.sweep != null && study.results == null;
}

function openStudy(id) {
  const refresh = follow(() => updateStudy(id));
  byId("heat-axes").onchange = () => {
    setParameters({ x: byId("heat-x").value, y: byId("heat-y").value });
    refresh();
  };
}
