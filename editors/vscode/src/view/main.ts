// The page inside the derivation panel.

import { PAGE_SIZE, type Page, type Shown, type ToView } from '../protocol';
import { button, counted, element, extension, linkTo } from './elements';
import { tableau } from './tableau';

/** Deeper steps of a proof are numbered, and not indented further. */
const DEEPEST = 12;

let lastMessage = '';
let lastShown: Shown | undefined;
let showsProof = false;

function draw(message: ToView): void {
  if ('page' in message) lastShown = message;
  // A goal is often broken while it is typed, and an empty view would flicker.
  const body = element('div', 'notice' in message ? 'outdated' : '', ...(lastShown ? view(lastShown) : []));
  body.inert = 'notice' in message;
  const notice = 'notice' in message ? [element('p', 'notice', message.notice)] : [];
  document.querySelector('main')?.replaceChildren(...notice, body);
}

function view(shown: Shown): HTMLElement[] {
  const { page, firstRow, opened, file } = shown;
  const tab = (label: string, isProof: boolean): HTMLElement => {
    const made = button(label, () => {
      showsProof = isProof;
      draw(shown);
      document.querySelector<HTMLElement>('nav [aria-pressed=true]')?.focus();
    });
    made.ariaPressed = String(isProof === isProofShown);
    return made;
  };
  const isProofShown = showsProof && page.proof.length > 0;
  const foldsDeadEnds = ['true', 'conditional', 'false'].includes(page.status);
  const back = button('Back from the tabled answer', () => { extension.postMessage({ opened: opened.slice(0, -1) }); });
  return [
    element('h1', 'code', `;? ${page.goal.text}.`),
    element('div', 'note', `${file}, line ${page.goal.range.start.line + 1}`),
    element('p', 'summary', ...withCode(page.summary)),
    ...(opened.length > 0 ? [element('p', '', back)] : []),
    element('nav', '', tab(page.title, false), ...(page.proof.length > 0 ? [tab('Proof tree', true)] : [])),
    ...(isProofShown ? proof(page) : [...pager(page, firstRow), tableau(page.rows, opened, foldsDeadEnds)]),
  ];
}

/** Messages put program text between backticks. */
function withCode(text: string): (HTMLElement | string)[] {
  return text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 === 1 ? element('span', 'code', part) : part));
}

function pager({ rows, rowCount, hasMore }: Page, firstRow: number): HTMLElement[] {
  if (rows.length === 0) return [element('p', 'note', 'These rows take too long to reach.')];
  if (firstRow === 0 && !hasMore) return [];
  const go = (label: string, row: number, isPossible: boolean): HTMLElement => {
    const made = button(label, () => { extension.postMessage({ firstRow: row }); });
    made.disabled = !isPossible;
    return made;
  };
  const lastPage = Math.floor(((rowCount ?? 1) - 1) / PAGE_SIZE) * PAGE_SIZE;
  const total = rowCount === null ? '' : ` of ${counted(rowCount, 'row')}`;
  return [
    element(
      'p',
      'pager',
      go('First', 0, firstRow > 0),
      go('Previous', Math.max(firstRow - PAGE_SIZE, 0), firstRow > 0),
      go('Next', firstRow + PAGE_SIZE, hasMore),
      go('Last', lastPage, hasMore && rowCount !== null),
      element('span', 'note', `${firstRow} to ${firstRow + rows.length - 1}${total}`),
    ),
  ];
}

function proof(page: Page): HTMLElement[] {
  const steps = page.proof.map(({ depth, instance, assertion, source }) => {
    const label = depth > DEEPEST ? `[${depth}] ${instance}` : instance;
    const place = element('span', 'note', source);
    const step = element('li', '', element('span', 'code', linkTo(assertion, label)), ' ', place);
    step.style.marginLeft = `${Math.min(depth, DEEPEST) * 1.2}em`;
    return step;
  });
  const rest = page.proofLeftOut > 0 ? [element('p', 'note', `and ${counted(page.proofLeftOut, 'more step')}`)] : [];
  return [element('ul', 'proof', ...steps), ...rest];
}

window.addEventListener('message', ({ data }: MessageEvent<ToView>) => {
  // Drawing the same again would close the dead ends that the user has opened.
  if (lastMessage !== JSON.stringify(data)) draw(data);
  lastMessage = JSON.stringify(data);
});
extension.postMessage({ ready: true });
