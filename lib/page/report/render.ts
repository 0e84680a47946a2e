import { loadAssets } from '../assets.ts';
import { layOutPage } from './markup.ts';
import { type Media, mediaOfAudio } from './media.ts';
import { buildPageData } from './page-data.ts';
import type { Report, ReportSide } from './types.ts';

/** One HTML page that shows and plays a take before and after its correction, and needs no other file. */
export async function renderReport(report: Report): Promise<string> {
  const media = { before: await mediaOf(report.before), after: await mediaOf(report.after) };
  const previews = { before: media.before.preview, after: media.after.preview };
  return layOutPage(report, await buildPageData(report, media), previews, await loadAssets());
}

const mediaOf = async ({ audio }: ReportSide): Promise<Media> => ('preview' in audio ? audio : mediaOfAudio(audio));
