import { MODES, type Mode, nameOfKey } from '../../music/key.ts';
import type { Assets } from '../assets.ts';
import { overview, transport } from '../common/frame.ts';
import { html, inlineJson, Markup } from '../common/html.ts';
import { themeCss } from '../common/theme.ts';
import type { Payload } from './model/payload.ts';

/** With this the browser itself keeps the page off the network. */
const POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline' 'unsafe-eval' blob: data:";

const KEYS: [keys: string, does: string][] = [
  ['Space', 'play'],
  ['← →', 'select a note'],
  ['↑ ↓', 'move a semitone'],
  ['N', 'next unsure'],
  ['Enter', 'it is right'],
  ['B', 'before or after'],
  ['L', 'loop'],
  ['Ctrl+Z', 'undo'],
];
const MORE_KEYS: typeof KEYS = [
  ['Shift+↑ Shift+↓', 'move 10 cents'],
  ['Alt+↑ Alt+↓', 'move 1 cent'],
  ['Shift+← Shift+→', 'select more'],
  ['Ctrl+A', 'select all'],
  ['Esc', 'cancel a drag, go back to the notes, or select none'],
  ['Ctrl+← Ctrl+→', 'move its end, or with Shift its start'],
  ['Home End', 'first or last note'],
  ['Shift+N', 'previous unsure'],
  ['[ ]', 'less or more amount'],
  ['X', 'bypass'],
  ['S', 'split, at the playhead if it is in the note'],
  ['J', 'join'],
  ['Delete', 'reset'],
  ['Ctrl+Shift+Z', 'redo'],
  ['Ctrl+S', 'save notes'],
  ['+ - 0', 'zoom in, out, to all'],
  ['PgUp PgDn', 'zoom the pitch'],
];

/** All of the page but its samples, which follow so that the notes show while those still load. */
export function layOutEditor(payload: Payload, { script, style }: Assets): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="Intonate editor">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${payload.facts.name} · Intonate</title>
<link rel="icon" href="data:,">
<style>${new Markup(themeCss() + style)}</style>
</head>
<body>
<noscript>The editor needs JavaScript.</noscript>
${header(payload)}
<main>
<p id="doubts" class="doubt" hidden></p>
${transport(TOOLS)}
<section class="card">
${overview}
<div id="lanes" tabindex="0" role="application" aria-label="Notes" aria-describedby="keys">
<canvas id="ruler" aria-hidden="true"></canvas>
<canvas id="roll" aria-hidden="true"></canvas>
<i id="looped" hidden></i><i id="band" hidden></i><i id="playhead"></i>
</div>
${INSPECTOR}
<div id="notices"><p id="work" hidden><label><span id="doing"></span> <progress id="progress"></progress></label></p>
<p id="message" role="alert"></p></div>
</section>
</main>
${FOOTER}
<script type="application/json" id="data">${inlineJson(payload)}</script>
<script>${new Markup(script)}</script>
`.text;
}

function header({ facts }: Payload): Markup {
  const modes = (Object.keys(MODES) as Mode[]).filter((mode) => mode !== 'chromatic');
  const keysOf = (mode: Mode): Markup[] =>
    Array.from({ length: 12 }, (_, tonic) => html`<option>${nameOfKey({ tonic, mode })}</option>`);
  return html`<header>
<div class="title"><p class="brand">Intonate</p><h1 id="name" dir="auto">${facts.name}</h1>
<p class="facts"><span id="facts"></span> <span id="saved"></span> <button id="own" class="link" hidden></button></p></div>
<div class="fields">
<span><span class="label"><label for="key">Key</label>
<span id="sureness" hidden><span id="confidence"></span> <button id="runner-up" class="link" title="Use this key"></button></span></span><select id="key"><option value="" id="own-key"></option>
<option value="chromatic">Nearest semitone</option>
${modes.map((mode) => html`<optgroup label="${mode}">${keysOf(mode)}</optgroup>`)}</select></span>
<span><label for="preset">Preset</label><select id="preset"><option>natural</option><option>hard</option></select></span>
${setting('strength', 'Strength', 'How much of each error is removed', 100, 5)}
${setting('retune', 'Retune', 'Retune speed: how slowly the pull acts', 400, 2)}
<span id="backing-fields" hidden><label for="backing">Backing <output id="backing-db" aria-hidden="true"></output></label>
<span><input id="backing" type="range" min="-40" max="12"><label><input id="mixed" type="checkbox"> in export</label>
<button id="no-backing" class="link" hidden>Remove</button></span></span>
<span class="adding"><button id="add-backing" class="link" title="The accompaniment that the take was sung to">Add backing…</button>
<button id="add-guide" class="link" title="A MIDI file of the melody">Add guide…</button></span>
</div>
<div class="files"><button id="open" title="Another recording, or a notes file. You can also drop one on the page">Open…</button>
<input id="file" type="file" hidden>
<button id="save">Save notes</button><button id="export" class="main">Export audio</button></div>
</header>`;
}

const setting = (id: string, label: string, title: string, most: number, step: number): Markup =>
  html`<span title="${title}"><label for="${id}">${label} <output id="${id}-value" aria-hidden="true"></output></label>
<input id="${id}" type="range" min="0" max="${most}" step="${step}"></span>`;

const slider = (id: string, label: string, title: string, [least, most, step]: number[]): Markup =>
  html`<label for="${id}" title="${title}. Double-click to reset it"><span>${label} <output id="${id}-value" aria-hidden="true"></output></span>
<input id="${id}" type="range" min="${least}" max="${most}" step="${step}"></label>`;

const TOOLS = html`<div class="group tools" role="group" aria-label="Tools"><button id="loop" title="Loop the selection (L)">Loop</button>
<button id="many" class="touch">Select many</button>
<button id="undo" title="Ctrl+Z">Undo</button><button id="redo" title="Ctrl+Shift+Z">Redo</button></div>
<button id="unsure" title="Go to the next note that the model is unsure of (N)"></button>
<div class="group zoom" role="group" aria-label="Pitch zoom"><button id="flatter" aria-label="Show more pitches" title="Show more pitches (Page Down)">↕−</button>
<button id="taller" aria-label="Show fewer pitches" title="Show fewer pitches (Page Up)">↕+</button></div>`;

const INSPECTOR = html`<div class="inspector">
<p id="selection" role="status" aria-live="polite"></p>
<fieldset id="note-tools" aria-label="The selected notes">
<div class="group"><button id="down" aria-label="Down a semitone">▼</button><button id="up" aria-label="Up a semitone">▲</button></div>
<label class="cents">Cents <input id="cents" type="number" min="-100" max="100"></label>
<div class="sliders">${slider('amount', 'Amount', 'How much of its error is removed', [0, 100, 5])}
${slider('vibrato', 'Vibrato', 'How much of its vibrato is kept', [0, 200, 5])}
${slider('drift', 'Drift', 'How much of its slow drift is kept', [0, 100, 5])}
${slider('gain', 'Level', 'Louder or softer', [-24, 12, 0.5])}
${slider('formant', 'Formant', 'Brighter or darker, in semitones', [-6, 6, 0.25])}</div>
<div class="group"><button id="confirm" title="Keep it as it is (Enter)">It’s right</button><button id="bypass" title="Leave it as sung (X)">Bypass</button>
<button id="split" title="S, or double-click a note">Split</button><button id="join" title="J">Join</button>
<button id="reset" title="Back to what the model proposed (Delete)">Reset</button></div>
</fieldset>
</div>`;

const keyList = (keys: typeof KEYS): Markup[] =>
  keys.map(([names, does]) => html`<span>${names.split(' ').map((name) => html`<kbd>${name}</kbd> `)}${does}</span>`);

const FOOTER = html`<footer>
<p class="legend"><span class="before">as sung</span><span class="after">corrected</span><span class="unsure">unsure</span><span class="hand">set by hand</span></p>
<p class="hints touch"><span>Drag a note to move it</span><span>Drag beside it to scroll</span><span>Pinch to zoom</span></p>
<p class="hints mouse" id="keys">${keyList(KEYS)}</p>
<details><summary>All keys</summary><p class="hints">${keyList([...KEYS, ...MORE_KEYS])}
<span>Drag a note to move it in the key, with <kbd>Shift</kbd> by semitones, with <kbd>Alt</kbd> by cents</span>
<span>Drag its edge to move that</span><span>Drag on the ruler to loop</span><span>Drag the keyboard up or down, or turn the wheel over it to zoom</span>
<span>Drag round notes, or <kbd>Shift</kbd> + click, to select many</span>
<span>Double-click a note to split it</span><span>Wheel to scroll, with <kbd>Ctrl</kbd> to zoom</span></p></details>
</footer>`;
