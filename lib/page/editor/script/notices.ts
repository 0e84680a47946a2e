import { messageOf } from '../../../base/errors.ts';
import { byId } from '../../roll/dom.ts';

const [GOOD_NEWS_MS, OFFER_MS] = [7000, 20_000];
let timer: ReturnType<typeof setTimeout> | undefined;

/** A fault stays until it is clicked, or other news comes. */
export function tell(text: string, isFault = false, offer?: { label: string; take(): void }): void {
  const message = byId('message');
  message.textContent = text;
  if (offer)
    message.append(
      ' ',
      Object.assign(document.createElement('button'), {
        className: 'link',
        textContent: offer.label,
        onclick: offer.take,
      }),
    );
  message.classList.toggle('fault', isFault);
  message.onclick = () => tell('');
  clearTimeout(timer);
  if (text && !isFault) timer = setTimeout(() => tell(''), offer ? OFFER_MS : GOOD_NEWS_MS);
}

/** Puts news in front of what the work that it tells of has said. */
export function tellFirst(text: string, offer?: Parameters<typeof tell>[2]): void {
  const message = byId('message');
  tell(`${text} ${message.firstChild?.textContent ?? ''}`.trim(), message.classList.contains('fault'), offer);
}

export const tellFault = (error: unknown): void => tell(messageOf(error), true);

export function showProgress(share: number): void {
  byId<HTMLProgressElement>('progress').value = share;
}

const works: string[] = [];

/** Shows a bar until the work ends. */
export async function whileShowing<Result>(doing: string, work: () => Promise<Result>): Promise<Result> {
  const show = (): void => {
    byId('doing').textContent = works.at(-1) ?? '';
    byId('progress').removeAttribute('value');
    byId('work').hidden = works.length === 0;
  };
  works.push(doing);
  show();
  try {
    return await work();
  } finally {
    works.splice(works.indexOf(doing), 1);
    show();
  }
}
