import { clamp } from '../../base/math.ts';
import { clock } from '../common/clock.ts';
import { html, type Markup } from '../common/html.ts';
import { METER_CENTS } from '../common/theme.ts';
import { type PageNote, SIDES } from '../roll/data.ts';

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
