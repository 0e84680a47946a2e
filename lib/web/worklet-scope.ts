// The globals of a worklet, which TypeScript's own libraries leave out.

interface WorkletProcessor {
  process(inputs: Float32Array[][], outputs: Float32Array[][], parameters: Record<string, Float32Array>): boolean;
}

export const scope = globalThis as unknown as {
  sampleRate: number;
  AudioWorkletProcessor: new () => { readonly port: MessagePort };
  registerProcessor<Given>(name: string, kind: new (options: { processorOptions: Given }) => WorkletProcessor): void;
};
