// The pieces that the report's sections are made of.
import { Markup, markup } from '../charts/html.js';
import type { Content } from '../charts/html.js';
import { drawSvg } from '../charts/svg.js';
import type { Chart } from '../charts/svg.js';

/** A chart this wide fills half the page, and can still be read when a phone shrinks it. */
export const CARD_WIDTH = 460;

export const count = (value: number): string => value.toLocaleString('en-US');
export const day = (time: number): string => new Date(time).toISOString().slice(0, 10);

export function decimal(value: number | null | undefined, digits = 3): string {
  return typeof value === 'number' && Number.isFinite(value) ? value.toFixed(digits) : '–';
}

/** Never rounds to all or none unless it is so. */
export function percent(part: number, whole = 1): string {
  if (whole === 0) return '–';
  if (part === 0 || part === whole) return part === 0 ? '0%' : '100%';
  const value = (100 * part) / whole;
  return value < 0.1 ? '<0.1%' : `${Math.min(value, 99.9).toFixed(1)}%`;
}

export function picture(chart: Chart, description: string, shownOn = ''): Markup {
  return markup`<div class="chart ${shownOn}" role="img" aria-label="${description}">${new Markup(drawSvg(chart))}</div>`;
}

export function card(title: string, note: string | undefined, body: Content, layout: 'half' | 'full' = 'half'): Markup {
  return markup`<article class="${layout}"><h3>${title}</h3>${note && markup`<p class="note">${note}</p>`}${body}</article>\n`;
}

export function section(title: string, cards: Content): Markup {
  return markup`<section><h2>${title}</h2><div class="cards">\n${cards}</div></section>\n`;
}

/** The first column names a row, and the others are figures. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[]): Markup {
  const body = rows.map(
    ([name, ...cells]) => markup`<tr><th scope="row">${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`,
  );
  const head = headings.map((heading) => markup`<th scope="col">${heading}</th>`);
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function facts(entries: readonly (readonly [string, string])[]): Markup {
  return markup`<dl>${entries.map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
}

export function list(texts: readonly string[]): Markup {
  return markup`<ul class="texts">${texts.map((text) => markup`<li>${text}</li>`)}</ul>`;
}
