import { join } from 'node:path';
import { type Contender, contenderFor, JOBS, METHODS } from '../methods.ts';
import { describePeers, peersFor } from '../peers.ts';
import { ENGINES } from '../product.ts';
import { bestOf, canTimeCpu, timeInTurns } from '../programs.ts';
import type { Section } from '../section.ts';
import type { Cell } from '../table.ts';
import { asRound, joinClips, saveWav } from '../take.ts';

const ROUNDS = 7;

/** How fast is each whole process, from its start to its exit? */
export const speed: Section = async ({ clips, singers, seconds, folder }) => {
  const take = joinClips(clips, seconds);
  const [solo, mix] = [await saveWav(folder, 'solo', take), await saveWav(folder, 'mix', asRound(take))];
  const rows = JOBS.flatMap((job): Cell[][] => {
    const peers = peersFor(job);
    const ours = METHODS.filter((method) => method.job === job).map((method) => contenderFor(method));
    if (job === 'tune') ours.splice(1, 0, withReport(ours[0], join(folder, 'report.html')));
    const contenders = [...ours, ...peers];
    const speeds = speedsOf(contenders, job === 'mix' ? mix : solo, join(folder, 'out.wav'), seconds);
    const yardstick = speeds.slice(ours.length).find((_, at) => peers[at].isYardstick) ?? [];
    return contenders.map(({ name }, at) => [name, ...speeds[at], ...speeds[at].map((x, i) => x / yardstick[i])]);
  });
  const caption = `Times real time on ${seconds} s from ${singers}, best of up to ${ROUNDS}. ${describePeers()}`;
  return [
    {
      name: 'speed',
      caption: canTimeCpu ? caption : `${caption} CPU time needs the time program, which is not installed.`,
      columns: { Program: 0, Clock: 0, CPU: 0, 'Over the peer, clock': 2, 'Over the peer, CPU': 2 },
      rows,
    },
  ];
};

/** What is lost where the addon cannot load? */
export const engines: Section = async ({ clips, seconds, folder }) => {
  const take = joinClips(clips, seconds);
  const [solo, mix] = [await saveWav(folder, 'solo', take), await saveWav(folder, 'mix', asRound(take))];
  const methods = METHODS.filter(({ name }) => ['tune', 'tune hard, 3.3 ms', 'shift'].includes(name));
  const columns = methods.map((method) => {
    const contenders = ENGINES.map((engine) => contenderFor(method, engine));
    const speeds = speedsOf(contenders, method.job === 'mix' ? mix : solo, join(folder, 'out.wav'), seconds);
    return speeds.map(([, cpu]) => speeds[0][1] / cpu);
  });
  return [
    {
      name: 'engines',
      caption: `CPU time on the same files, as a multiple of the native engine's.`,
      columns: { Engine: 0, ...Object.fromEntries(methods.map(({ name }) => [name, 1])) },
      rows: ENGINES.map((engine, at) => [engine, ...columns.map((column) => column[at])]).slice(1),
    },
  ];
};

const withReport = ({ name, command }: Contender, page: string): Contender => ({
  name: `${name} --report`,
  command: (input, output) => [...command(input, output), `--report=${page}`],
});

function speedsOf(contenders: Contender[], input: string, output: string, seconds: number): [number, number][] {
  const commands = contenders.map(({ command }) => command(input, output));
  return timeInTurns(commands, ROUNDS)
    .map(bestOf)
    .map(({ wallSeconds, cpuSeconds }) => [seconds / wallSeconds, seconds / cpuSeconds]);
}
