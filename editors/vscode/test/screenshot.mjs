// Makes the README's picture: `tests/run screenshot`.

import { fileURLToPath } from 'node:url';

import { openVsCode } from './vscode.mjs';

const PROGRAM = `declare var x y z u
declare func sort insert
declare pred bird penguin flies swims

sort([]) = [].
sort(x ∘ u) = insert(x, sort(u)).
insert(x, []) = [x].
insert(x, y ∘ u) =
    if x ≤ y then x ∘ y ∘ u else y ∘ insert(x, u).

;? z = sort([2, 1]).

declare const Pingu Robin
bird(Pingu) ∧ bird(Robin).
penguin(Pingu) ∧ ¬penguin(Robin).
flies(x) ← bird(x) ∧ ¬penguin(x).
¬flies(x) ← penguin(x).
swims(x) ← penguin(x).

;? flies(z).
;? flies(Pingu).
;? ¬swims(Robin).
`;

const settings = {
  'workbench.colorTheme': process.env.THEME ?? 'Dark Modern',
  'workbench.activityBar.location': 'hidden',
  'breadcrumbs.enabled': false,
};
const code = await openVsCode({ name: 'birds', files: { 'birds.tablog': PROGRAM }, settings, size: [1280, 660] });
await code.open('birds.tablog');
await code.sees('⇒ z = Robin');
await code.keys('Control+B');
await code.goTo(';? z = sort');
await code.command('TABLOG: Show the Derivation');
await code.view.locator('mark').first().waitFor();
await code.sees('Pin the result', '.codelens-decoration');
await code.page.mouse.move(0, 0);
const picture = process.env.PICTURE ?? fileURLToPath(new URL('../../../docs/screenshot.png', import.meta.url));
await code.page.locator('.part.editor').screenshot({ path: picture });
await code.close();
process.exit();
