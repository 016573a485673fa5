// The rows in the thesis's three columns: assertion, goal and output.

import type { Row } from '../protocol';
import { button, counted, element, extension, linkTo } from './elements';

export function tableau(rows: Row[], opened: number[], foldsDeadEnds: boolean): HTMLElement {
  const titles = ['', 'Assertion', 'Goal', 'Output'].map((title) => element('th', '', title));
  const table = element('table', '', element('thead', '', element('tr', '', ...titles)));
  for (const run of runs(rows)) {
    const body = element('tbody', run[0]?.isDeadEnd ? 'dead' : '', ...run.map((row) => tableRow(row, opened)));
    table.append(...(run[0]?.isDeadEnd ? [fold(body, foldsDeadEnds)] : []), body);
  }
  return table;
}

/** Neighbouring rows that are all dead ends, or all not. */
function runs(rows: Row[]): Row[][] {
  const all: Row[][] = [];
  for (const row of rows) {
    if (all.at(-1)?.[0]?.isDeadEnd !== row.isDeadEnd) all.push([]);
    all.at(-1)?.push(row);
  }
  return all;
}

function fold(body: HTMLTableSectionElement, isFolded: boolean): HTMLElement {
  const setFolded = (folded: boolean): void => {
    body.hidden = folded;
    toggle.ariaExpanded = String(!folded);
  };
  const toggle = button(`dead end, ${counted(body.rows.length, 'row')}`, () => { setFolded(!body.hidden); });
  setFolded(isFolded);
  const cell = element('td', '', toggle);
  cell.colSpan = 3;
  return element('tbody', 'fold', element('tr', '', element('td', ''), cell));
}

function tableRow({ number, from, rule, assertion, goal, reduced, output }: Row, opened: number[]): HTMLElement {
  const reason = [rule, assertion?.place, from !== null && from + 1 !== number && `from row ${from}`].filter(Boolean);
  const used = assertion ? [element('div', 'code', linkTo(assertion, assertion.text))] : [];
  if (rule === 'table') {
    const open = button('Derive this answer', () => { extension.postMessage({ opened: [...opened, number] }); });
    used.push(element('div', '', open));
  }
  const marked = reduced ? [reduced.before, element('mark', '', reduced.part), reduced.after] : [goal];
  return element(
    'tr',
    '',
    element('td', 'number', String(number)),
    element('td', '', ...used, element('div', 'note', reason.join(', '))),
    element('td', 'code', ...marked),
    element('td', 'code', ...output.map(({ variable, value }) => element('div', '', `${variable} = ${value}`))),
  );
}
