// Program text only ever becomes text nodes, so none of it is read as HTML.

import type { Assertion, FromView } from '../protocol';

declare function acquireVsCodeApi(): { postMessage(message: FromView): void };

export const extension = acquireVsCodeApi();

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(label: string, act: () => void): HTMLButtonElement {
  const made = element('button', '', label);
  made.addEventListener('click', act);
  return made;
}

export function linkTo({ location, place }: Assertion, label: string): HTMLElement {
  if (location === null) return element('span', '', label);
  const link = button(label, () => { extension.postMessage({ reveal: location }); });
  link.title = `Go to ${place}`;
  return link;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
