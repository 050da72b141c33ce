// Net return against the size of the fund.
const breakEven = () => money(+record.capacity.break_even_fund_size.toPrecision(2));

function capacityFigure() {
  const hasCrossing = record.capacity?.break_even_fund_size != null;
  return hasCrossing ? [{ title: "Break-even size", value: breakEven(), meaning: "about where the net excess return is 0" }] : [];
}

function showCapacity() {
  if (!showFigure("capacity", record.capacity != null)) {
    return;
  }

  const points = record.capacity.points.map(each => [each.fund_size, each.net_excess_return]);
  const size = record.capacity.break_even_fund_size;
  const crossing = size == null ? "" : `0 at about ${breakEven()}`;
  const label = {
    show: true,
    position: "top",
    formatter: crossing,
    color: colours.limit,
    fontWeight: 600,
    textBorderColor: "#fff",
    textBorderWidth: 3,
  };
  const summary = points
    .slice(0, 20)
    .map(([fund, excess]) => `${percent(excess)} at ${money(fund)}`)
    .concat(crossing || [])
    .join("; ");
  const short = amount => amount.toLocaleString("en", { notation: "compact" });
  setText(
    "capacity-note",
    `Over ${benchmarkName(winner)}, after costs${data.isOfSizes ? "" : ", with the winner's other settings"}.`,
  );
  draw("capacity", `${summary}.`, () => ({
    tooltip: { trigger: "item", formatter: ({ value }) => `${money(value[0])}: ${percent(value[1])}` },
    xAxis: valueAxis("Fund size", short, { type: "log" }),
    yAxis: valueAxis("Net excess return a year", axisPercent, { scale: false }),
    series: [
      { type: "line", color: colours.own, symbol: "circle", symbolSize: 7, data: points, markLine: zeroLine() },
      {
        type: "scatter",
        color: colours.limit,
        symbolSize: 10,
        itemStyle: { opacity: 1 },
        label,
        z: 5,
        data: size == null ? [] : [[size, 0]],
      },
    ],
  }));
}
