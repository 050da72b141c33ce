// A scenario's periods, and the paths that are drawn from them.
const scenarios = data.details.scenarios.map(each => ({
  ...each,
  dates: data.details.shared[each.dates],
  benchmark: data.details.shared[each.benchmark],
  assumed: data.details.shared[each.assumed],
}));

const scenariosOf = configuration => scenarios.filter(each => each.configuration === configuration.number);
const detailed = new Set(scenarios.map(each => each.configuration));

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

