/** What the manifests for every platform have in common. */
import { Document, visit } from 'yaml';

export const LAUNCHER_PORT = 7070;
export const LINK_PORT = 7071;
export const HEALTH_PORT = 7072;
/** The image's `node` user. */
export const USER_ID = 1000;
export const WORK_FOLDER = '/floe';

export const launcherCommand = (nodes: number): string[] =>
  `floe serve --nodes ${nodes} --host 0.0.0.0 --port ${LAUNCHER_PORT} --demo fft`.split(' ');

const daemonCommand = (role: string, name: string, launcher: string) =>
  `floe ${role} --name ${name} --join ws://${launcher}:${LAUNCHER_PORT} --host 0.0.0.0 --health-port ${HEALTH_PORT}`.split(
    ' ',
  );

export const nodeCommand = (name: string, launcher: string): string[] =>
  daemonCommand('node', name, launcher);

export const routerCommand = (name: string, launcher: string, host: string): string[] => [
  ...daemonCommand('router', name, launcher),
  ...['--port', String(LINK_PORT), '--advertise', host],
];

/** With lists of plain values on one line, and in the YAML 1.1 that both platforms read. */
export function toYaml(value: unknown): string {
  const document = new Document(value, { aliasDuplicateObjects: false, version: '1.1' });
  visit(document, {
    Seq(_key, list) {
      list.flow = list.toJSON().every((item) => typeof item !== 'object');
    },
  });
  // Some parsers misread a bare colon or comma inside brackets.
  visit(document, {
    Scalar(key, scalar) {
      if (typeof key === 'number') scalar.type = 'QUOTE_DOUBLE';
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false, directives: false });
}
