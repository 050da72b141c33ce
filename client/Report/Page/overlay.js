// The configurations that the reader chooses, on one chart.
const overlayColours = ["#1f5fae", "#d9730d", "#1b7a4b", "#8b4bb3", "#b3261e", "#5b6675", "#0f8f9b", "#8a6d1d"];

const chartable = configurations.filter(each => detailed.has(each.number));

function showOverlay(chosen = chartable.slice(0, 3)) {
  const others = chartable.filter(each => !chosen.includes(each));
  byId("overlay-add").replaceChildren(new Option("Choose one", ""), ...others.map(each => new Option(titleOf(each), each.number)));
  byId("overlay-add").disabled = others.length === 0 || chosen.length === overlayColours.length;
  byId("overlay-add").onchange = event => showOverlay([...chosen, others.find(each => each.number === +event.target.value)]);
  byId("overlay-keys").replaceChildren(...chosen.map((each, i) => {
    const remove = () => showOverlay(chosen.filter(other => other !== each));
    const key = element("button", titleOf(each), { title: "Remove", onclick: remove });
    key.style.borderLeftColor = overlayColours[i];
    return key;
  }));
  const series = chosen.map(overlayPath);
  const dates = [...new Set(series.flatMap(each => each.dates))].sort();
  drawOverTime("overlay", dates, "Ahead of the benchmark", axisPercent, series, [], { legend: undefined });
}

// All start at the first judged date, so that an earlier start is no head start.
function overlayPath(configuration, i) {
  const seeds = scenariosOf(configuration);
  const { dates } = longestOf(seeds);
  const first = Math.max(dates.indexOf(record.judged?.from), 0);
  const paths = seeds.map(each => relativeGrowthOf(each, first).map(value => value - 1));
  return { name: titleOf(configuration), dates: dates.slice(first), paths, colour: overlayColours[i], hasBand: false };
}

