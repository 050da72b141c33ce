// A score by two settings.

// Orange is for losses and blue for gains. With only one of them, the scale spans just the values, to show their differences.
function heatScale(values) {
  const [min, max] = [Math.min, Math.max].map(choose => values.reduce((extreme, value) => choose(extreme, value)));
  const reach = Math.max(-min, max);
  if (min >= 0) {
    return { min, max, inRange: { color: ["#f3f7fc", "#5b9bd5"] } };
  }

  return max <= 0
    ? { min, max, inRange: { color: ["#d98c5f", "#fcf6f2"] } }
    : { min: -reach, max: reach, inRange: { color: ["#d98c5f", "#f7f7f7", "#5b9bd5"] } };
}

// Each axis is { name, labels }, and each cell [across, up, value]. The last cell is framed.
// A cell with failed seeds is a mean of survivors, so it gets no colour from the scale.
function drawHeatCells(id, { across, up, cells, metric, hasFailed = () => false }) {
  const sound = cells.filter(cell => !hasFailed(cell));
  const scale = heatScale((sound.length > 0 ? sound : cells).map(([, , value]) => value));
  const itemOf = cell => (hasFailed(cell) ? { value: cell, visualMap: false, itemStyle: { color: "#c9ced6" } } : { value: cell });
  const mark = cell => (hasFailed(cell) ? " †" : "");
  const describe = ([x, y, value]) =>
    `${across.name}: ${across.labels[x]}\n${up.name}: ${up.labels[y]}\n${metric.title}: ${metric.format(value)}` +
    (hasFailed([x, y]) ? "\nwithout its failed seeds" : "");
  const sorted = cells.toSorted((a, b) => a[2] - b[2]);
  const framed = itemOf(cells.at(-1));
  framed.itemStyle = { ...framed.itemStyle, borderColor: colours.best, borderWidth: 3 };
  const summary = `Highest at ${describe(sorted.at(-1))}. Lowest at ${describe(sorted[0])}.`.replaceAll("\n", ", ");
  draw(id, summary, width => {
    const room = width - 150 - Math.min(130, 7 * Math.max(...up.labels.map(label => label.length)) - 20);
    const label = { show: room / across.labels.length > 44 && up.labels.length <= 12, color: "#1c2430", fontSize: 11 };
    const ends = [scale.max, scale.min].map(value => metric.format(value, 1));
    return {
      tooltip: { trigger: "item", formatter: ({ value }) => describe(value) },
      grid: { right: 70 },
      xAxis: categoryAxis(across.name, across.labels, { room, kept: cells.at(-1)[0] }),
      yAxis: categoryAxis(up.name, up.labels, { room: 150, kept: cells.at(-1)[1], isUpright: true }),
      visualMap: {
        ...scale,
        right: 0,
        top: "middle",
        itemWidth: 12,
        itemHeight: 110,
        text: ends,
        formatter: value => metric.format(value),
      },
      series: [
        {
          type: "heatmap",
          progressive: 0,
          data: [...cells.slice(0, -1).map(itemOf), framed],
          label: { ...label, formatter: ({ value }) => metric.format(value[2], 1) + mark(value) },
        },
      ],
    };
  });
}
