// Everything here is set as text, never as markup: names come from the engine's peers.

const shown = new WeakMap();

/**
 * Fills a table, unless it would stay the same.
 * A cell is text or {text, style}. A row is {cells, current?, item?}, and `choose` gets a row's item.
 */
export function fill(table, headings, rows, whenEmpty, choose) {
  const content = JSON.stringify([headings, rows]);
  if (shown.get(table) === content) return;
  shown.set(table, content);
  const focused = [...table.rows].indexOf(document.activeElement);

  table.replaceChildren();
  if (rows.length === 0) {
    addCell(table.insertRow(), {text: whenEmpty, style: 'empty'});
    return;
  }
  const head = table.createTHead().insertRow();
  for (const heading of headings) {
    head.appendChild(document.createElement('th')).textContent = heading;
  }
  const body = table.createTBody();
  for (const {cells, current, item} of rows) {
    const row = body.insertRow();
    cells.forEach(cell => addCell(row, cell));
    if (current) row.setAttribute('aria-current', 'true');
    if (item) makeChoosable(row, () => choose(item));
  }
  table.rows[focused]?.focus();
}

function addCell(row, cell) {
  const element = row.insertCell();
  element.textContent = cell.text ?? cell;
  element.className = cell.style ?? '';
}

function makeChoosable(row, choose) {
  row.tabIndex = 0;
  row.addEventListener('click', choose);
  row.addEventListener('keydown', event => event.key === 'Enter' && choose());
}

/** A match, which may break after each comma. */
export const code = text => ({text: text.replaceAll(/,(?! )/g, ', '), style: 'code'});
