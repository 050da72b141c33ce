// Tables that always fit the page, so that no figure is cut off or has to be scrolled to.
const longestUnwrapped = 22;

function cell(content, tag = "td") {
  const isText = typeof content === "string" && content.length > longestUnwrapped;
  return isText ? element(tag, prose(content), { className: "text" }) : element(tag, content);
}

const row = (cells, tag = "td") =>
  element(
    "tr",
    cells.map(content => cell(content, tag)),
  );

const totalRow = cells => Object.assign(row(cells), { className: "total" });

function fillTable(id, titles, rows) {
  byId(id).replaceChildren(element("thead", titles instanceof Node ? titles : row(titles, "th")), element("tbody"));
  fillRows(id, rows);
}

// The header stays as it is, and keeps the focus if it has it.
function fillRows(id, rows) {
  const table = byId(id);
  const titles = [...table.tHead.rows[0].cells].map(title => title.textContent);
  rows.forEach(line => [...line.cells].forEach((each, i) => (each.dataset.title = titles[i])));
  table.tBodies[0].replaceChildren(...rows);
  fitTable(table);
}

// A table that is too wide loses its minor columns, from the right. If that is not enough, each row becomes a block of labelled values.
function fitTable(table) {
  const isTooWide = () => table.offsetWidth > table.parentElement.clientWidth + 1;
  const minors = [...table.querySelectorAll("th.minor")].map(title => title.cellIndex);
  const hide = (column, isHidden) => [...table.rows].forEach(line => (line.cells[column].hidden = isHidden));
  table.classList.remove("stacked");
  minors.forEach(column => hide(column, false));
  while (minors.length > 0 && isTooWide()) {
    hide(minors.pop(), true);
  }

  table.classList.toggle("stacked", isTooWide());
}

const fitTables = () => document.querySelectorAll("table").forEach(fitTable);

// Shows `size` items at a time, with buttons in the element `id`. Returns a function that shows the current page again.
function paginate(id, items, size, show) {
  let first = 0;
  const place = element("span", "", { ariaLive: "polite" });
  // They are never disabled, since a disabled button loses the focus.
  const button = (text, step) => element("button", text, { onclick: () => turnTo(first + step) });
  const [previous, next] = [button("Previous", -size), button("Next", size)];
  byId(id).hidden = items.length <= size;
  byId(id).replaceChildren(previous, next, place);
  turnTo(0);
  return () => turnTo(first);

  function turnTo(start) {
    if (start >= 0 && start < items.length) {
      first = start;
      const last = Math.min(first + size, items.length);
      [previous.ariaDisabled, next.ariaDisabled] = [first === 0, last === items.length];
      place.textContent = `${whole(first + 1)} to ${whole(last)} of ${whole(items.length)}`;
      show(items.slice(first, last));
    }
  }
}
