// Chooses the view by the address, and keeps charts in the page's colours.
const darkMode = matchMedia("(prefers-color-scheme: dark)");

function applyColours() {
  const colourOf = name => getComputedStyle(document.body).getPropertyValue(`--${name}`);
  const [ink, line] = [{ color: colourOf("quiet") }, { lineStyle: { color: colourOf("line") } }];
  const axis = { axisLabel: ink, nameTextStyle: ink, axisLine: line, axisTick: line, splitLine: line };
  const tooltip = { backgroundColor: colourOf("panel"), textStyle: { color: colourOf("ink") } };
  Object.assign(colours, { own: colourOf("own"), best: darkMode.matches ? "#f0933a" : "#c2620a" });
  chartDefaults.theme = {
    tooltip,
    legend: { textStyle: ink },
    visualMap: { textStyle: ink },
    valueAxis: axis,
    categoryAxis: axis,
    timeAxis: axis,
  };
  drawnFrom.forEach(({ drawChart }, id) => {
    echarts.dispose(byId(id));
    drawChart();
  });
}

function openView() {
  const [, section, id, part] = location.pathname.split("/");
  const current = document.querySelector(`.top a[href="/${["compare", "cluster"].includes(section) ? section : ""}"]`);
  current.ariaCurrent = "page";
  if (section === "cluster") {
    return openCluster();
  }

  if (section === "studies") {
    (part === "report" ? openReport : openStudy)(id);
  } else {
    (section === "compare" ? openComparison : openStudies)();
  }

  return null;
}

applyColours();
darkMode.addEventListener("change", applyColours);
addEventListener("resize", redrawChanged);

const showCluster = openView();

follow(
  async () => {
    const { body: cluster } = await get("cluster");
    showPulse(cluster);
    showCluster?.(cluster);
  },
  refusal => {
    if (refusal) {
      showPulse(null);
    }

    if (showCluster) {
      showTrouble(refusal);
    }
  },
);
