// The data, and how its values are shown. Names from users' files only ever become text nodes, never markup.
const data = JSON.parse(document.getElementById("data").textContent);

const byMetric = values => Object.fromEntries(data.metrics.map((name, i) => [name, values[i]]));

const record = data.record;

const configurations = data.configurations.map(
  ([number, place, rank, isPlacebo, coordinates, means, benchmark, seeds, quantiles, low, high, beating, tiedOverSeeds, mayBeBest, pValue, proven, fallbacks]) => ({
    number, place, rank, isPlacebo, coordinates, means: byMetric(means), benchmark, seeds, quantiles, low, high, beating, tiedOverSeeds, mayBeBest, pValue, proven, fallbacks,
  }),
).sort((a, b) => a.place - b.place);

// Placebos have no rank, and nor have configurations that share no period.
const trials = configurations.filter(each => each.rank != null);

const fixed = (value, decimals = 2) => (value == null ? "" : value.toFixed(decimals).replace(/^-(0\.?0*)$/, "$1"));
const percent = (value, decimals = 2) => (value == null ? "" : fixed(100 * value, decimals) + "%");
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

// Away from the bar, so that neither side reads as it.
const pValue = value => (value == null ? "" : ((value < 0.05 ? Math.max(Math.floor(1000 * value), 1) : Math.ceil(1000 * value)) / 1000).toFixed(3));

// Down, so that one exception in a thousand is not shown as none.
const wholePercent = share => (share == null ? "" : Math.floor(100 * share + 1e-9) + "%");

// A range's points have twelve digits, which the tables keep.
const brief = point => (isNaN(point) || Number.isInteger(+point) || point.length <= 7 ? point : String(+(+point).toPrecision(4)));

function labelOf(configuration) {
  const parts = data.axes.map((axis, i) => brief(axis.points[configuration.coordinates[i]])).map((point, i) => (point.includes("=") ? point : `${data.axes[i].name}=${point}`));
  return parts.join(", ") || "the one configuration";
}

const titleOf = configuration => (configuration.rank == null ? "" : `${configuration.rank}. `) + labelOf(configuration);

const byId = id => document.getElementById(id);

function element(tag, content = [], properties = {}) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...[content].flat());
  return node;
}

const row = (cells, tag = "td") => element("tr", cells.map(cell => element(tag, cell)));

function fillTable(id, titles, rows) {
  byId(id).replaceChildren(element("thead", titles instanceof Node ? titles : row(titles, "th")), element("tbody", rows));
}

// Shows `size` items at a time, with buttons in the element `id`.
function paginate(id, items, size, show, first = 0) {
  const last = Math.min(first + size, items.length);
  const button = (text, start, disabled) => element("button", text, { disabled, onclick: () => paginate(id, items, size, show, start) });
  show(items.slice(first, last));
  byId(id).hidden = items.length <= size;
  byId(id).replaceChildren(button("Previous", first - size, first === 0), button("Next", last, last === items.length), `${first + 1} to ${last} of ${items.length.toLocaleString("en")}`);
}

