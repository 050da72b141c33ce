// The configurations that the reader chooses, on one chart.
const mostOverlaid = 8;

const chartable = configurations.filter(each => detailed.has(each.number));

function showOverlay(chosen = chartable.slice(0, 3)) {
  const others = chosen.length < mostOverlaid ? chartable.filter(each => !chosen.includes(each)) : [];
  byId("overlay-add").replaceChildren(...others.map(each => new Option(titleOf(each), each.number)));
  byId("overlay-button").ariaDisabled = others.length === 0;
  byId("overlay-button").onclick = () =>
    showOverlay([...chosen, ...others.filter(each => each.number === +byId("overlay-add").value)]);
  byId("overlay-keys").replaceChildren(
    ...chosen.map((each, i) => {
      const key = element("button", titleOf(each), { title: "Remove", onclick: () => remove(each, i) });
      key.style.borderLeftColor = palette[i];
      return key;
    }),
  );
  const series = chosen.map((each, i) => ({
    name: titleOf(each),
    ...excessSeriesOf(scenariosOf(each)),
    colour: palette[i],
    hasBand: false,
  }));
  const dates = [...new Set(series.flatMap(each => each.dates))].sort();
  const axisName = configurations.every(each => each.isAgainstCash) ? "Ahead of cash" : "Ahead of its own benchmark";
  drawOverTime("overlay", { dates, axisName, series, hasLegend: false });

  function remove(configuration, place) {
    showOverlay(chosen.filter(other => other !== configuration));
    const keys = byId("overlay-keys").children;
    (keys[place] ?? keys[place - 1] ?? byId("overlay-add")).focus();
  }
}
