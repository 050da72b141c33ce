// Net return against the size of the fund.
const breakEven = () => money(+record.capacity.break_even_fund_size.toPrecision(2));

function capacityFigure() {
  const meaning = `about where the net excess return is 0${record.held_out ? ", before the hold-out" : ""}`;
  return record.capacity?.break_even_fund_size == null ? [] : [{ title: "Break-even size", value: breakEven(), meaning }];
}

function sizeLine(name, key, color) {
  const data = record.capacity.points.filter(each => each[key] != null).map(each => [each.fund_size, each[key]]);
  return { name, type: "line", color, symbol: "circle", symbolSize: 7, data };
}

function describeSizes({ name, data }) {
  const points = data.slice(0, 20).map(([size, excess]) => `${percent(excess)} at ${money(size)}`);
  return `${name}: ${points.join("; ")}.`;
}

function showCapacity() {
  if (!showFigure("capacity", record.capacity != null)) {
    return;
  }

  const judged = sizeLine("Judged", "net_excess_return", colours.own);
  const later = [sizeLine("Held out", "held_out_net_excess_return", colours.best)].filter(line => line.data.length > 0);
  const size = record.capacity.break_even_fund_size;
  const crossing = size == null ? "" : `0 at about ${breakEven()}`;
  const zero = { ...labelledMark(crossing, colours.limit), name: "Break-even", data: size == null ? [] : [[size, 0]] };
  const others = data.isOfSizes ? "" : ", with the winner's other settings";
  setText("capacity-note", `Over ${benchmarkName(winner)}, after costs${others}.`);
  draw("capacity", [...[judged, ...later].map(describeSizes), crossing].join(" "), () => ({
    legend: later.length > 0 ? { top: 4, data: ["Judged", "Held out"] } : undefined,
    tooltip: { trigger: "item", formatter: ({ value }) => `${money(value[0])}: ${percent(value[1])}` },
    xAxis: valueAxis("Fund size", amount => amount.toLocaleString("en", { notation: "compact" }), { type: "log" }),
    yAxis: valueAxis("Net excess return a year", axisPercent, { scale: false }),
    series: [{ ...judged, markLine: zeroLine() }, zero, ...later],
  }));
}
