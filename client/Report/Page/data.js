// The study, as the command wrote it into the page.
const data = JSON.parse(document.getElementById("data").textContent);

const record = data.record;

const byMetric = values => Object.fromEntries(data.metrics.map((name, i) => [name, values[i]]));

function failuresOf(failures) {
  return failures && { seeds: failures[0], date: failures[1], reason: data.configurations.texts[failures[2]] };
}

const configurations = data.configurations.rows.map((cells, place) => {
  const [
    number,
    rank,
    isPlacebo,
    isAgainstCash,
    lacksBenchmark,
    coordinates,
    means,
    benchmark,
    seeds,
    quantiles,
    low,
    high,
    beating,
    tiedOverSeeds,
    mayBeBest,
    pValue,
    proven,
    fallbacks,
    heldOut,
    failures,
    laterFailures,
    bootstrapWins,
    worstRegret,
    riskRatio,
    isRiskOff,
  ] = cells;
  return {
    number,
    place,
    rank,
    isPlacebo,
    isAgainstCash,
    lacksBenchmark,
    coordinates,
    benchmark,
    seeds,
    quantiles,
    low,
    high,
    beating,
    tiedOverSeeds,
    mayBeBest,
    pValue,
    proven,
    fallbacks,
    heldOut,
    bootstrapWins,
    worstRegret,
    riskRatio,
    isRiskOff,
    means: byMetric(means),
    failures: failuresOf(failures),
    laterFailures: failuresOf(laterFailures),
  };
});

// Placebos have no rank, and nor have configurations that failed or share no period.
const trials = configurations.filter(each => each.rank != null);

const winner = trials[0];

const ranked = rankMetrics[record.rank_by];

const scoreOf = configuration => configuration.means[record.rank_by];

chartDefaults.heldOutFrom = record.hold_out == null ? null : record.judged?.to;

const robustNumber = record.robust_configuration == null ? null : record.robust_configuration - 1;

const scenarios = data.details.scenarios.map(each => {
  const shared = data.details.shared;
  return {
    ...each,
    dates: shared[each.dates],
    judged: shared[each.judged] ?? each.net.map((_, t) => t),
    benchmark: shared[each.benchmark],
    riskFree: shared[each.riskFree],
    market: shared[each.market],
    assumed: shared[each.assumed],
    breaches: each.breaches.map(([period, limit, by]) => ({ period, limit: shared[limit], by })),
  };
});

const scenariosOf = configuration => scenarios.filter(each => each.configuration === configuration.number);
const detailed = new Set(scenarios.map(each => each.configuration));

function labelOf(configuration) {
  const parts = data.axes.map((axis, i) => {
    const point = pointOf(axis, configuration.coordinates[i]);
    return point.includes("=") ? point : `${axis.name}=${point}`;
  });
  return parts.join(", ") || "the one configuration";
}

const titleOf = configuration =>
  (configuration.rank == null || data.isOfSizes ? "" : `${configuration.rank}. `) + labelOf(configuration);
