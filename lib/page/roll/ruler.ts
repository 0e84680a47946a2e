import { clock } from '../common/labels.ts';
import { COLOURS } from '../common/theme.ts';
import type { Page } from './page.ts';
import { createSurface } from './surface.ts';

const STEPS_SECONDS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600];
const LABEL_PIXELS = 64;

export function createRuler({ view }: Page): () => void {
  const surface = createSurface('ruler');

  return () => {
    surface.clear();
    const step = STEPS_SECONDS.find((seconds) => (seconds / view.span) * view.width >= LABEL_PIXELS) ?? 1800;
    for (let tick = Math.ceil(view.start / step); tick * step < view.end(); tick++) {
      const x = Math.round(view.xOf(tick * step));
      const label = clock(tick * step, step < 1 ? 1 : 0);
      surface.box(COLOURS.line, x, 6, 1, surface.height);
      if (x + 5 + surface.pen.measureText(label).width > surface.width) continue;
      surface.text(COLOURS.muted, label, x + 5, surface.height / 2 + 1, 'left');
    }
  };
}
