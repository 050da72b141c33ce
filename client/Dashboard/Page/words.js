// How studies, times and verdicts are worded.
const states = {
  running: "active",
  retrying: "active",
  uploading: "neutral",
  finished: "neutral",
  cancelled: "doubtful",
  interrupted: "doubtful",
  outdated: "doubtful",
  deleting: "neutral",
  damaged: "bad",
};

const outcomes = {
  no_verdict: "No verdict",
  could_be_luck: "Could be luck",
  significant: "Significant",
  held_up: "Held up",
  did_not_hold: "Did not hold",
  unreadable: "Cannot be judged",
};

const isRunning = study => states[study.state] === "active";
const nameOf = study => study.name || study.id;
const stateChip = study => chip(capitalised(study.state), states[study.state]);
const studyLink = study => link(nameOf(study), `/studies/${study.id}`);
const scenariosText = study => `${whole(study.scenarios_ended)} of ${count(study.scenarios ?? 0, "scenario")}`;

// A study that is still at work is never shown as complete.
const progressText = study => wholePercent(Math.min(study.share ?? 0, isRunning(study) ? 0.99 : 1));

function duration(seconds) {
  if (seconds < 10) {
    return `${significant(seconds)} s`;
  }

  const [wholeSeconds, minutes] = [Math.round(seconds), Math.round(seconds / 60)];
  if (wholeSeconds < 100) {
    return `${wholeSeconds} s`;
  }

  return minutes < 60 ? `${minutes} min` : `${whole(Math.floor(minutes / 60))} h ${minutes % 60} min`;
}

const timeLeftText = study =>
  study.seconds_left == null ? "Time left not known yet" : `About ${duration(study.seconds_left)} left`;

// In the viewer's own time zone.
const clockTime = time => new Date(time).toLocaleTimeString("en-GB");
const moment = time => (time ? `${new Date(time).toLocaleDateString("sv")} ${clockTime(time)}` : "");

const memorySize = bytes => (bytes < 2 ** 30 ? `${significant(bytes / 2 ** 20, 3)} MB` : `${significant(bytes / 2 ** 30, 3)} GB`);

const metricName = metric => rankMetrics[metric].title.replace("Net", "net");
const scoreText = (metric, value) => rankMetrics[metric].format(value);

// "Significant" alone would flatter a winner that loses, or is fragile.
function outcomeText({ outcome, tone }) {
  const caveat = { doubtful: ", with doubts", bad: ", but loses or fails" }[tone] ?? "";
  return outcomes[outcome] + (outcome === "significant" || outcome === "held_up" ? caveat : "");
}

const verdictChip = verdict => Object.assign(chip(outcomeText(verdict), verdict.tone), { title: verdict.headline });

const evidenceText = ({ p_value, trials }) => (p_value == null ? "" : `p = ${pValue(p_value)}, of ${count(trials, "trial")}`);

// Why a project has no verdict.
function waitingText(project) {
  if (project.damaged > 0) {
    return "No verdict while one of its studies is damaged";
  }

  if (project.running > 0) {
    return "No verdict until its running studies end";
  }

  return project.scenarios_ended === 0 ? "No result yet" : "Being judged";
}

function leaderParts({ leader }) {
  if (!leader) {
    return [];
  }

  const failed = leader.failed_seeds > 0 ? `, without ${count(leader.failed_seeds, "failed seed")}` : "";
  return [element("b", scoreText(leader.metric, leader.value)), ` ${metricName(leader.metric)}${failed}`, quiet(leader.label)];
}

function jobProgress({ progress, waiting }, what) {
  const reading = progress < 1 ? `${wholePercent(progress)} of the scenarios are read.` : "All is read, and is being judged.";
  return block("empty", [`${what} ${waiting ? "It starts when the one before it is done." : reading}`, bar(progress, what)]);
}
