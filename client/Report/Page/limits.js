// A configuration's paths against its limits, and the limits that broke.
function drawLimits(seeds) {
  const dates = longestOf(seeds).dates.slice(0, -1);
  const hasShorts = seeds.some(each => each.shorts);
  const line = (name, path, colour = colours.own) => ({ name, paths: seeds.map(path), colour });
  const chart = (id, isShown, { limits = [], sign = 1, ...options }) => {
    const values = limits.map(name => seeds[0].limits[name]).filter(limit => limit != null);
    if (showFigure(id, isShown)) {
      drawOverTime(id, {
        dates,
        ...options,
        series: options.series(),
        limits: values.map(limit => sign * limit),
        marks: [breachMarks(seeds, limits)],
      });
    }
  };
  // Buying the first portfolio would dwarf the rest, and no limit applies to it.
  const isFromCash = Object.keys(record.holdings).length === 0 && dates.length > 1;
  const turnoverOf = each => (isFromCash ? [null, ...each.turnover.slice(1)] : each.turnover);
  const exposures = () => [
    line("Short", each => shortsOf(each).map(short => -short), colours.best),
    line("Long", longsOf),
    line("Gross", grossExposureOf, colours.ink),
  ];
  const errorLimits = ["min_tracking_error", "max_tracking_error"];
  byId("turnover-note").textContent = `Buys plus sells${isFromCash ? ", after the first purchase" : ""}.`;
  byId("tracking-title").textContent = `Forecast ${riskName(picked)}`;
  chart("turnover", true, {
    axisName: "Turnover a period",
    series: () => [line("Turnover", turnoverOf)],
    limits: ["max_turnover"],
  });
  chart("names", true, {
    axisName: "Assets held",
    format: String,
    series: () => [line("Names", each => each.names)],
    limits: ["min_names", "max_names"],
  });
  chart("tracking", true, {
    axisName: `Annual ${riskName(picked)}`,
    series: () => [line("Forecast", each => each.trackingError)],
    limits: errorLimits,
  });
  chart("share", !picked.isAgainstCash, {
    axisName: "Active share",
    series: () => [line("Active share", each => each.activeShare)],
    limits: ["min_active_share"],
  });
  chart("exposure", hasShorts, { axisName: "Share of the fund", series: exposures, limits: ["max_short"], sign: -1 });
  chart(
    "beta",
    seeds.every(each => each.beta),
    { axisName: "Beta", format: axisNumber, series: () => [line("Beta", each => each.beta)] },
  );
  const hasMovingCash = seeds.some(each => each.cash?.some(cash => cash !== each.cash[0]));
  chart("cash", hasMovingCash, { axisName: "Cash", series: () => [line("Cash", each => each.cash ?? each.net.map(() => 0))] });
}

// Each limit is [name, rebalances, mean distance, greatest distance].
function fillBreaches(id, limits) {
  showFigure(id, limits.length > 0);
  fillTable(
    id,
    ["Limit", "Rebalances", "Past it on average", "At most"],
    limits.map(([name, periods, ...distances]) => row([name, whole(periods), ...distances.map(by => significant(by))])),
  );
}

function showBreaches(seeds) {
  const breaches = seeds.flatMap(each => each.breaches);
  const limits = [...Map.groupBy(breaches, ({ limit }) => limit)].map(([name, own]) => {
    const distances = own.map(({ by }) => by);
    return [name, own.length, mean(distances), quantile(distances, 1)];
  });
  const of = seeds.length > 1 ? `these ${seeds.length} seeds'` : "its";
  const periods = count(sum(seeds.map(each => each.net.length)), "period");
  byId("breaches-note").textContent = `Among ${of} ${periods}. Distances are in each limit's own units.`;
  fillBreaches(
    "breaches",
    limits.sort((a, b) => b[1] - a[1]),
  );
}
