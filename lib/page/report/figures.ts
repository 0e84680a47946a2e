import { clamp, times } from '../../base/math.ts';
import { html, type Markup } from '../common/html.ts';
import { clock } from '../common/labels.ts';
import { IN_TUNE_CENTS, METER_CENTS } from '../common/theme.ts';
import { type PageNote, SIDES, type Side } from '../roll/data.ts';

const BIN_CENTS = 5;

const errorsOf = (notes: readonly PageNote[], side: Side): number[] => notes.flatMap(({ cents }) => cents[side] ?? []);

/** The two numbers that say how much the correction did. */
export function headlineFigures(notes: readonly PageNote[]): Markup {
  if (notes.length === 0) return html``;
  const figure = (label: string, unit: string, measure: (sizes: number[]) => number) => {
    const [before, after] = SIDES.map((side) => {
      const sizes = errorsOf(notes, side).map(Math.abs);
      return html`<b class="${side}">${sizes.length > 0 ? html`${Math.round(measure(sizes))}<small>${unit}</small>` : '–'}</b>`;
    });
    return html`<div><dt>${label}</dt><dd>${before} <span>→</span> ${after}</dd></div>`;
  };
  // Rounded down, so that 100 means every note.
  const percentInTune = (sizes: number[]) =>
    Math.floor((100 * sizes.filter((size) => size <= IN_TUNE_CENTS).length) / sizes.length);
  return html`<dl class="figures">
${figure('Median error', '¢', median)}${figure(`Notes within ${IN_TUNE_CENTS} cents`, '%', percentInTune)}</dl>`;
}

/** How many notes were how far out. The outermost bars also count the notes beyond them. */
export function histograms(notes: readonly PageNote[]): Markup {
  const reach = METER_CENTS / BIN_CENTS;
  const counts = SIDES.map((side) => {
    const bins = errorsOf(notes, side).map((cents) => clamp(Math.round(cents / BIN_CENTS), -reach, reach));
    return times(2 * reach + 1, (index) => bins.filter((bin) => bin === index - reach).length);
  });
  const charts = SIDES.map((side, index) => {
    const most = Math.max(1, ...counts[index]);
    const bars = counts[index].map(
      (count) => html`<i style="height:${((100 * count) / most).toFixed(1)}%" title="${count} of ${notes.length}"></i>`,
    );
    return html`<figure class="histogram ${side}"><figcaption>${side} <span>tallest bar: ${Math.max(...counts[index])}</span></figcaption>
<div class="gauge">${bars}</div></figure>`;
  });
  return html`${charts}<p class="ends"><span>${METER_CENTS}¢ flat</span><span>in tune</span><span>${METER_CENTS}¢ sharp</span></p>`;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** One row for each note, in the same order, which is how the page's script matches them up. */
export function noteTable(notes: readonly PageNote[]): Markup {
  return html`<table>
<thead><tr>
<th aria-sort="ascending"><button data-sort="start">Time</button></th><th>Note</th><th class="wide">Length</th>
<th class="meter"><p class="ends"><span>flat</span><span>sharp</span></p></th>
<th class="cents"><button data-sort="before">Before</button></th>
<th class="cents"><button data-sort="after">After</button></th>
</tr></thead>
<tbody id="notes">${notes.map(row)}</tbody>
</table>`;
}

function row({ start, end, name, cents, labels }: PageNote): Markup {
  const dots = SIDES.map((side) => {
    if (cents[side] === null) return html``;
    const percent = 50 + 50 * clamp(cents[side] / METER_CENTS, -1, 1);
    return html`<i class="${side}" style="left:${percent.toFixed(1)}%"></i>`;
  });
  return html`<tr><td><button>${clock(start, 1)}</button></td><th>${name}</th><td class="wide">${(end - start).toFixed(2)} s</td>
<td class="meter"><div class="gauge">${dots}</div></td>
<td class="cents before">${labels.before}</td><td class="cents after">${labels.after}</td></tr>`;
}
