// How values are shown. Names from users' files only ever become text nodes, never markup.
const fixed = (value, decimals = 2) => (value == null ? "" : value.toFixed(decimals).replace(/^-(0\.?0*)$/, "$1"));
const percent = (value, decimals = 2) => (value == null ? "" : fixed(100 * value, decimals) + "%");
const whole = number => number.toLocaleString("en");
const plural = noun => noun + (noun.endsWith("s") ? "es" : "s");
const count = (number, noun) => `${whole(number)} ${number === 1 ? noun : plural(noun)}`;
const significant = (value, digits = 2) => String(+value.toPrecision(digits));
const capitalised = text => text[0].toUpperCase() + text.slice(1);
const money = amount => amount.toLocaleString("en", { notation: "compact", compactDisplay: "long", maximumSignificantDigits: 3 });

// Away from the bar, so that neither side reads as it.
function pValue(value) {
  if (value == null) {
    return "";
  }

  const thousandths = value < 0.05 ? Math.max(Math.floor(1000 * value), 1) : Math.ceil(1000 * value);
  return (thousandths / 1000).toFixed(3);
}

function chance(value) {
  if (value >= 0.99) {
    return "over 99%";
  }

  return value < 0.01 ? "under 1%" : percent(value, 0);
}

// Down, so that one exception in a thousand is not shown as none.
const wholePercent = share => (share == null ? "" : Math.floor(100 * share + 1e-9) + "%");

// A range's points have twelve digits, which the tables keep.
const brief = point => (isNaN(point) || Number.isInteger(+point) || point.length <= 7 ? point : significant(+point, 4));

const pointOf = (axis, point) =>
  axis.name === "fund_size" && !isNaN(axis.points[point]) ? money(+axis.points[point]) : brief(axis.points[point]);

function benchmarkName({ isAgainstCash, lacksBenchmark }) {
  if (isAgainstCash) {
    return "cash";
  }

  return lacksBenchmark ? "a return of 0" : "the benchmark";
}

const benchmarkTitle = configuration => capitalised(benchmarkName(configuration).replace(/^(the|a) /, ""));

// Against cash, the tracking error is the portfolio's own volatility.
const riskName = configuration => (configuration.isAgainstCash ? "volatility" : "tracking error");

function spanOf({ from, to, periods }, randomWindow) {
  return randomWindow
    ? `random windows of ${count(randomWindow, "period")}, between ${from} and ${to}`
    : `${count(periods, "period")}, ${from} to ${to}`;
}

// Of so many seeds that ran.
function failuresText({ seeds, date }, total) {
  return total === 1 ? `failed on ${date}` : `${whole(seeds)} of ${whole(total)} seeds failed`;
}

const byId = id => document.getElementById(id);

function element(tag, content = [], properties = {}) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...[content].flat());
  return node;
}

// Text in which no line breaks inside a date or a signed figure.
function prose(text) {
  const parts = text.split(/(\d{4}-\d\d-\d\d|-\d[\d.]*%?)/);
  return parts.map((part, i) => (i % 2 ? element("span", part, { className: "whole" }) : part));
}

const setText = (id, text) => byId(id).replaceChildren(...prose(text));

function fillList(id, texts) {
  byId(id).replaceChildren(...texts.map(text => element("li", prose(text))));
  byId(id).hidden = texts.length === 0;
}

// Shows or hides the figure that holds an element, and says which.
function showFigure(id, isShown) {
  byId(id).closest("figure").hidden = !isShown;
  return isShown;
}
