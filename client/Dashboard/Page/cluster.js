// The cluster's page, and the news of it that every page carries.
const siloStates = {
  up: ["Up", "good"],
  silent: ["Not answering", "bad"],
  joining: ["Joining", "active"],
  leaving: ["Leaving", "neutral"],
  left: ["Left", "neutral"],
  died: ["Died", "bad"],
};

const newsLasts = 15 * 60 * 1000;
const mostNews = 3;

const silosUp = cluster => cluster.silos.filter(silo => silo.state === "up");
const rateText = rate => (rate == null ? "" : whole(+significant(rate, 3)));
const workersText = ({ busy_workers, workers }) => `${whole(busy_workers)} of ${whole(workers)}`;

function siloNews(cluster) {
  const isNews = silo =>
    silo.state === "silent" || (silo.state === "died" && new Date(cluster.now) - new Date(silo.stopped) < newsLasts);
  const [troubled, up] = [cluster.silos.filter(isNews), silosUp(cluster).length];
  const describe = silo =>
    silo.state === "died"
      ? `The silo ${silo.address} died at about ${clockTime(silo.stopped)}.`
      : `The silo ${silo.address} is not answering. Its last heartbeat was at ${clockTime(silo.last_heartbeat)}.`;
  const news = troubled.slice(0, mostNews).map(describe);
  if (troubled.length > mostNews) {
    news.push(`So it is with ${troubled.length - mostNews} more.`);
  }

  if (cluster.on_cluster && up === 0) {
    news.push("No silo is answering, so no study goes on. Start one with 'portfolio silo'.");
  } else if (troubled.length > 0) {
    news.push(`${count(up, "silo")} ${up === 1 ? "is" : "are"} up, and studies go on there.`);
  }

  return news.join(" ");
}

function showPulse(cluster) {
  const news = cluster ? siloNews(cluster) : "";
  if (show("silo-news", news !== "")) {
    fill("silo-news", news);
  }

  if (!cluster) {
    byId("pulse").className = "quiet bad";
    fill("pulse", "Not live");
    return;
  }

  const load = cluster.on_cluster
    ? `${count(silosUp(cluster).length, "silo")} · ${workersText(cluster)} workers busy`
    : "State folder";
  byId("pulse").className = `quiet ${news === "" ? "good" : "doubtful"}`;
  fill("pulse", `${load} · ${cluster.place}`);
}

function memoryTile(memory) {
  if (!memory) {
    return tile("Redis's memory", "Not known", "Redis does not say");
  }

  const limit =
    memory.limit == null ? "with no maxmemory" : `${wholePercent(memory.bytes / memory.limit)} of ${memorySize(memory.limit)}`;
  return tile("Redis's memory", memorySize(memory.bytes), limit, memory.bytes > 0.8 * (memory.limit ?? Infinity) ? "bad" : "");
}

function fillSilos(silos) {
  const sinceOf = silo => moment(silo.stopped ?? (silo.state === "silent" ? silo.last_heartbeat : silo.started));
  const columns = [
    ["Silo", silo => [silo.address, quiet(silo.host)]],
    ["State", silo => chip(...siloStates[silo.state])],
    ["Since", sinceOf, "short"],
    ["Busy workers", silo => silo.workers != null && workersText(silo), "number"],
    ["Periods a second", silo => rateText(silo.periods_per_second), "number"],
  ];
  fillTable("silos", columns, silos);
}

function drawRates({ rates }) {
  const data = rates.map(sample => [sample.at, sample.periods_per_second]);
  draw("rates", `The latest is ${rateText(rates.at(-1).periods_per_second) || "not known"}.`, () => ({
    xAxis: { type: "time", minInterval: 1000, splitNumber: 4, axisLabel: { hideOverlap: true, formatter: clockTime } },
    yAxis: valueAxis("", whole, { scale: false }),
    series: [{ name: "Periods a second", type: "line", color: colours.own, showSymbol: false, areaStyle: { opacity: 0.15 }, data }],
  }));
}

const scenariosLeft = study => study.scenarios - study.scenarios_ended;

function fillQueue(running) {
  const columns = [
    ["Study", study => [studyLink(study), quiet(study.owner ?? "")]],
    ["Priority", study => study.priority, "short"],
    ["Scenarios left", study => whole(scenariosLeft(study)), "number"],
    ["Time left", study => study.seconds_left != null && duration(study.seconds_left), "number"],
  ];
  fill(
    "queue-note",
    running?.length === 0 ? "No study is running." : !running && "It is not known while the studies cannot be read.",
  );
  fillTable("queue", columns, running ?? []);
}

function fillCluster(cluster, running) {
  const queue = running
    ? tile("Queue", whole(sum(running.map(scenariosLeft))), "scenarios that have yet to end")
    : tile("Queue", "Not known");
  const died = cluster.silos.filter(silo => silo.state === "died").length;
  const ofSilos = [
    tile("Silos up", whole(silosUp(cluster).length), died > 0 ? `${whole(died)} died lately` : ""),
    tile("Busy workers", workersText(cluster), "at this moment"),
    tile("Periods a second", rateText(cluster.periods_per_second) || "Not known", "over the last few seconds"),
    memoryTile(cluster.memory),
  ];
  const folderNote = `${cluster.place} is a state folder. It has no silos: a study goes on only in the command that runs it.`;
  fill("cluster-note", cluster.on_cluster ? `Redis is at ${cluster.place}.` : folderNote);
  fill("cluster-tiles", cluster.on_cluster && ofSilos, queue);
  fillQueue(running);
  show("cluster-view", true);
  show("silos-part", cluster.on_cluster);
  if (showFigure("rates", cluster.on_cluster)) {
    fillSilos(cluster.silos);
    drawIfChanged("rates", cluster.rates, () => drawRates(cluster));
  }
}

// Apart from the silos, since studies cannot be read just when those matter most.
function openCluster() {
  let [cluster, running] = [null, null];
  document.title = "Cluster · Portfolio";
  const updateQueue = async () => {
    running = (await get("studies", { state: "running", limit: 1000 })).body;
  };
  follow(updateQueue, refusal => {
    running = refusal ? null : running;
    if (cluster) {
      fillCluster(cluster, running);
    }
  });
  return latest => fillCluster((cluster = latest), running);
}
