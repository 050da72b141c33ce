// The paths and figures that are worked out from a scenario's periods.
const sum = values => values.reduce((total, value) => total + value, 0);
const mean = values => sum(values) / values.length;

function deviation(values) {
  const centre = mean(values);
  return values.length < 3 ? null : Math.sqrt(sum(values.map(value => (value - centre) ** 2)) / (values.length - 1));
}

function quantile(values, level) {
  const sorted = values.filter(value => value != null).sort((a, b) => a - b);
  const at = level * (sorted.length - 1);
  return sorted.length === 0 ? null : sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

const median = values => quantile(values, 0.5);

// A seed that failed after the hold-out has fewer.
const longestOf = seeds => seeds.reduce((longest, each) => (each.dates.length > longest.dates.length ? each : longest));

function growthOf(returns) {
  let value = 1;
  return [1, ...returns.map(periodReturn => (value *= 1 + periodReturn))];
}

function drawdownOf(values) {
  let peak = 1;
  return values.map(value => value / (peak = Math.max(peak, value)) - 1);
}

// The portfolio's value over the benchmark's.
function relativeGrowthOf(scenario, first = 0) {
  const benchmark = growthOf(scenario.benchmark.slice(first));
  return growthOf(scenario.net.slice(first)).map((value, t) => value / benchmark[t]);
}

const costsOf = scenario => scenario.turnover.map((turnover, t) => turnover * scenario.tradingCost + (scenario.cost?.[t] ?? 0));

// Both leave out costs, over some of the periods.
function trackingErrorsOf(scenario, periods) {
  const costs = costsOf(scenario);
  const realised = deviation(periods.map(t => scenario.net[t] + costs[t] - scenario.benchmark[t]));
  return {
    forecast: Math.sqrt(mean(periods.map(t => scenario.trackingError[t] ** 2))),
    realised: realised == null ? null : realised * Math.sqrt(scenario.periodsPerYear),
  };
}

const periodsFrom = (first, length) => Array.from({ length }, (_, t) => first + t);

const at = (values, periods) => periods.map(t => values[t]);

const shortsOf = scenario => scenario.shorts ?? scenario.net.map(() => 0);

// Longs less shorts are all that is not cash.
const longsOf = scenario => shortsOf(scenario).map((short, t) => 1 - (scenario.cash?.[t] ?? 0) + short);

const grossExposureOf = scenario => longsOf(scenario).map((long, t) => long + (scenario.shorts?.[t] ?? 0));

// Over the judged periods of some seeds.
const meanOf = (seeds, path) => mean(seeds.flatMap(each => at(path(each), each.judged)));

// Cumulative excess return, by default from the first judged date, so that an earlier start is no head start.
function excessSeriesOf(seeds, first = seeds[0].judged[0]) {
  return {
    dates: longestOf(seeds).dates.slice(first),
    paths: seeds.map(each => relativeGrowthOf(each, first).map(value => value - 1)),
  };
}
