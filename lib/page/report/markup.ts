import type { Assets } from '../assets.ts';
import { overview, transport } from '../common/frame.ts';
import { html, inlineJson, Markup } from '../common/html.ts';
import { asSentence, clock, counted } from '../common/labels.ts';
import { themeCss } from '../common/theme.ts';
import type { PageData, Side } from '../roll/data.ts';
import { headlineFigures, histograms, noteTable } from './figures.ts';
import type { Report } from './types.ts';

type Previews = Record<Side, string | undefined>;

/** With this the browser itself keeps the page off the network. */
const POLICY =
  "default-src 'none'; img-src data:; media-src data: blob:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

export function layOutPage(report: Report, data: PageData, previews: Previews, assets: Assets): string {
  const facts = [report.summary, `A4 = ${Number(report.referenceHz.toFixed(1))} Hz`, clock(data.seconds, 0)];
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${report.title} · Intonate</title>
<style>${new Markup(themeCss() + assets.style)}</style>
</head>
<body>
<header>
<div><p class="brand">Intonate</p><h1 dir="auto">${report.title}</h1><p>${facts.filter(Boolean).join(' · ')}</p></div>
${headlineFigures(data.notes)}
</header>
${data.seconds > 0 ? contents(report, data, previews, assets) : notice('This recording is empty.')}
</body>
</html>
`.text;
}

function contents(report: Report, data: PageData, previews: Previews, { script }: Assets): Markup {
  return html`<main>
${(report.doubts ?? []).map((doubt) => html`<p class="doubt">${asSentence(doubt)}</p>`)}
${timeline(report)}
<section id="players">${player('before', previews)}${player('after', previews)}</section>
${data.notes.length > 0 ? noteCards(data) : notice('No sung notes were found.')}
</main>
<footer>A cent (¢) is a hundredth of a semitone. A note's error is the distance of its median pitch from its target.
A dash marks a pitch that could not be measured, which the totals leave out.
The players hold compressed copies, so judge fine detail from the tuned file.</footer>
<script type="application/json" id="data">${inlineJson(data)}</script>
<script>${new Markup(script)}</script>`;
}

const notice = (text: string): Markup => html`<p class="card empty">${text}</p>`;

/** Mail and chat previews run no scripts, and show these plain players in place of the timeline. */
function player(side: Side, previews: Previews): Markup {
  return html`<figure class="${side}"><figcaption>${side}</figcaption>
<audio id="audio-${side}" controls preload="none" src="${previews[side] ?? ''}"></audio></figure>`;
}

function timeline({ transpose }: Report): Markup {
  const semitones = Number(Math.abs(transpose).toFixed(2));
  const moved = `After is drawn ${counted(semitones, 'semitone')} ${transpose > 0 ? 'lower' : 'higher'} than it sounds`;
  return html`<div id="timeline" hidden>
${transport(html``)}
<section class="card">
${overview}
<div id="lanes">
<canvas id="ruler" aria-hidden="true"></canvas>
${lane('roll', 'Pitch before and after', transpose === 0 ? '' : moved)}
${lane('errors', 'Error of each note', '')}
${lane('spectrogram-before', 'Spectrogram before', 'Before')}
${lane('spectrogram-after', 'Spectrogram after', 'After')}
<i id="playhead"></i>
</div>
<p class="hints"><span><span class="mouse">Click</span><span class="touch">Tap</span> to seek</span><span>Drag to scroll</span>
<span>Pinch <span class="mouse">or <kbd>Ctrl</kbd> + wheel</span> to zoom</span>
<span class="mouse"><kbd>Space</kbd> play</span><span class="mouse"><kbd>B</kbd> before or after</span>
<span class="mouse"><kbd>←</kbd> <kbd>→</kbd> skip</span></p>
</section>
</div>`;
}

function lane(id: string, description: string, caption: string): Markup {
  return html`<figure><canvas id="${id}" role="img" aria-label="${description}"></canvas><figcaption>${caption}</figcaption></figure>`;
}

function noteCards({ notes }: PageData): Markup {
  return html`<div class="pair">
<section class="card"><h2>${counted(notes.length, 'note')} <span>cents from the target</span></h2>
<div class="scroller">${noteTable(notes)}</div></section>
<section class="card spread"><h2>Where the notes land</h2>${histograms(notes)}</section>
</div>`;
}
