// Sing through the tuner in a browser. Run: npm run example:browser
import { createTunerNode } from 'intonate/web';
import { draw, NAMES } from './trace.js';

const byId = (id) => document.getElementById(id);
const options = () => ({ key: byId('key').value, preset: byId('preset').value, bypass: byId('bypass').checked });
let stop;

for (const mode of ['major', 'minor']) byId('key').append(...NAMES.map((name) => new Option(`${name} ${mode}`)));

async function start() {
  // What a browser does to speech for a call would spoil singing, and adds delay.
  const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  const microphone = await navigator.mediaDevices.getUserMedia({ audio });
  const context = new AudioContext({ latencyHint: 'interactive' });
  const tuner = await createTunerNode(context, { ...options(), feedbackGuard: true });
  context.createMediaStreamSource(microphone).connect(tuner).connect(context.destination);

  function showStatus() {
    byId('status').textContent = `Tuning to ${tuner.key}, ${tuner.latencyMs.toFixed(0)} ms late (${tuner.engine}).`;
  }
  showStatus();
  tuner.addEventListener('key', showStatus);
  tuner.addEventListener('warning', ({ detail }) => {
    byId('status').textContent = `Warning of ${detail}`;
  });
  tuner.addEventListener('pitch', ({ detail: pitch }) => {
    byId('note').textContent = pitch.note ?? '–';
    draw(byId('trace'), pitch);
  });
  document.forms[0].onchange = () => tuner.set(options());
  // The form may have changed while the node was being made.
  tuner.set(options());

  return () => {
    document.forms[0].onchange = null;
    for (const track of microphone.getTracks()) track.stop();
    tuner.close();
    context.close();
    byId('status').textContent = '';
  };
}

byId('start').onclick = async () => {
  byId('start').disabled = true;
  try {
    stop = stop ? stop() : await start();
  } catch (error) {
    byId('status').textContent = `It could not start: ${error.message}`;
  }
  byId('start').textContent = stop ? 'Stop' : 'Start';
  byId('start').disabled = false;
};
