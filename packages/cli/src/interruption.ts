import { ExitStatus } from './exit-status.ts';

/** Aborts at Ctrl-C or a polite kill, so that the command can still report. Another try ends it at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstMs = 0;
  const interrupt = () => {
    // Under npm or npx, one Ctrl-C arrives twice: from the terminal, and passed on.
    if (controller.signal.aborted && performance.now() - firstMs > 500)
      process.exit(ExitStatus.interrupted);
    firstMs ||= performance.now();
    controller.abort();
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, interrupt);
  // A sweep's runs end with it, however it ends.
  if (process.channel) {
    process.on('disconnect', () => controller.abort());
    process.channel.unref();
  }
  return controller.signal;
}
