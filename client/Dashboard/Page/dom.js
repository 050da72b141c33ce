// Building the page. Names from users only ever become text nodes, never markup.
const quiet = (content, className = "") => element("small", content, { className });
const chip = (text, tone) => element("span", text, { className: `chip ${tone}` });
const link = (content, href) => element("a", content, { href });
const block = (className, content) => element("div", content.flat().filter(Boolean), { className });
const bar = (share, label) => element("progress", [], { max: 1, value: share, ariaLabel: label });
const notice = (tone, title, text) => block(`notice ${tone}`, [element("b", `${title} `), text]);
const tile = (title, figure, note = "", tone = "") =>
  element("div", [quiet(title), element("b", figure, { className: tone }), quiet(note)]);

function addressOf(path, parameters = {}) {
  const pairs = Object.entries(parameters).flatMap(([name, value]) => [value].flat().map(each => [name, each]));
  const query = new URLSearchParams(pairs.filter(([, value]) => value != null && value !== "")).toString();
  return query === "" ? path : `${path}?${query}`;
}

const parameters = () => Object.fromEntries(new URLSearchParams(location.search));

const setParameters = values => history.replaceState(null, "", addressOf(location.pathname, values));

// Changes only what differs, so that a selection or the focus survives each update.
function patch(parent, wanted) {
  wanted.forEach((node, place) => {
    const present = parent.childNodes[place];
    if (!present) {
      parent.append(node);
    } else if (present.nodeName !== node.nodeName) {
      present.replaceWith(node);
    } else if (!present.isEqualNode(node)) {
      patchNode(present, node);
    }
  });
  [...parent.childNodes].slice(wanted.length).forEach(extra => extra.remove());
}

function patchNode(present, node) {
  if (node instanceof Text) {
    present.data = node.data;
    return;
  }

  const gone = present.getAttributeNames().filter(name => !node.hasAttribute(name));
  gone.forEach(name => present.removeAttribute(name));
  node.getAttributeNames().forEach(name => present.setAttribute(name, node.getAttribute(name)));
  patch(present, [...node.childNodes]);
}

// A row that moves takes the focus with it, or Enter would open another study.
function fill(id, ...content) {
  const [parent, focused] = [byId(id), document.activeElement];
  const target = parent.contains(focused) ? focused.href : null;
  patch(parent, [...block("", content).childNodes]);
  if (target && document.activeElement.href !== target) {
    [...parent.querySelectorAll("a")].find(each => each.href === target)?.focus();
  }
}

function show(id, isShown) {
  byId(id).hidden = !isShown;
  return isShown;
}

// Each column is [title, content of an item's cell, class].
function fillTable(id, columns, items) {
  const titles = columns.map(([title, , className = ""]) => element("th", title, { className, scope: "col" }));
  const rowOf = item =>
    columns.map(([title, contentOf, className = ""]) => {
      const cell = element("td", [contentOf(item)].flat().filter(Boolean), { className });
      cell.dataset.title = title;
      return cell;
    });
  const rows = items.map(item => element("tr", rowOf(item)));
  fill(id, element("thead", element("tr", titles)), element("tbody", rows));
  show(id, items.length > 0);
}

// Drawing again would close a tooltip, so a chart is left alone until its data changes.
const drawnFrom = new Map();

function drawIfChanged(id, data, drawChart) {
  const text = JSON.stringify(data);
  if (drawnFrom.get(id)?.text !== text) {
    drawnFrom.set(id, { text, drawChart });
    drawChart();
  }
}
