// The request `tablog/derivation`, version 1, and the messages between the extension and its view.

import type { Location, Range } from 'vscode-languageclient';

export const PAGE_SIZE = 100;

export interface Assertion {
  text: string;
  place: string;
  location: Location | null;
}

export interface Row {
  number: number;
  from: number | null;
  rule: string | null;
  assertion: Assertion | null;
  goal: string;
  reduced: { before: string; part: string; after: string } | null;
  output: { variable: string; value: string }[];
  isDeadEnd: boolean;
}

export interface ProofStep {
  depth: number;
  instance: string;
  assertion: Assertion;
  source: string;
}

export interface Page {
  goal: { text: string; range: Range };
  status: string;
  summary: string;
  title: string;
  rowCount: number | null;
  hasMore: boolean;
  rows: Row[];
  proof: ProofStep[];
  proofLeftOut: number;
}

export interface Shown {
  page: Page;
  firstRow: number;
  /** The rows whose tabled answers are opened. */
  opened: number[];
  file: string;
}

export type ToView = Shown | { notice: string };

export type FromView = { ready: true } | { firstRow: number } | { opened: number[] } | { reveal: Location };
