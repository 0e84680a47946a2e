import { messageOf } from '../base/errors.ts';
import { bytesOf } from './base64.ts';
import { runInBrowser, UNBUILT } from './host.ts';

/** The build writes it in, so that there is no second file to serve. Empty where the WebAssembly was not built. */
declare const PACKED_WASM: string;

let prepared: Promise<ArrayBuffer | undefined> | undefined;

/** Makes the core ready to run on this thread, once. Resolves with the bytes of the WebAssembly, if that runs here. */
export function prepare(): Promise<ArrayBuffer | undefined> {
  prepared ??= compile().catch((error) => void runInBrowser(messageOf(error)));
  return prepared;
}

async function compile(): Promise<ArrayBuffer> {
  if (!PACKED_WASM) throw new Error(UNBUILT);
  const packed = new Response(bytesOf(PACKED_WASM)).body;
  const bytes = await new Response(packed?.pipeThrough(new DecompressionStream('deflate'))).arrayBuffer();
  runInBrowser(await WebAssembly.compile(bytes));
  return bytes;
}
