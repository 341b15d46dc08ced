/** The host's clock, whatever the program's clocks have been made to say. */
export const wallMs = performance.now.bind(performance);

const ORIGIN_MS = performance.timeOrigin;
/** The same, on a scale that all workers share. */
export const epochWallMs = (): number => ORIGIN_MS + wallMs();

const EPOCH_MS = Date.UTC(2000, 0, 1);

/** Makes every clock that a program can read show modelled time, so that a run can be replayed. */
export function useModelledClocks(readNs: () => number): void {
  const epochMs = () => EPOCH_MS + Math.floor(readNs() / 1e6);
  Date.now = epochMs;
  globalThis.Date = new Proxy(Date, {
    construct: (target, args, newTarget) =>
      Reflect.construct(target, args.length > 0 ? args : [epochMs()], newTarget) as Date,
    apply: (target) => new target(epochMs()).toString(),
  });
  performance.now = () => readNs() / 1e6;
  Object.defineProperty(performance, 'timeOrigin', { value: EPOCH_MS });
  process.uptime = () => readNs() / 1e9;
  const hrtime = ([seconds, nanoseconds]: [number, number] = [0, 0]): [number, number] => {
    const elapsedNs = Math.floor(readNs()) - seconds * 1e9 - nanoseconds;
    return [Math.floor(elapsedNs / 1e9), elapsedNs % 1e9];
  };
  process.hrtime = Object.assign(hrtime, { bigint: () => BigInt(Math.floor(readNs())) });
}
