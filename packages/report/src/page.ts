import { readFileSync } from 'node:fs';
import type { Content } from './content.ts';

/** The page may run its own script, and can fetch nothing. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** The build puts the page's script and styles beside the command. */
const built = (name: string) => readFileSync(new URL(`./${name}`, import.meta.url), 'utf8');

/** One file that needs no network. Users' text reaches it only as JSON, and is shown only as text. */
export const pageOf = (content: Content): string =>
  documentOf(
    'report',
    POLICY,
    `<noscript>This report is drawn by a script. Its figures are also in the files beside it.</noscript>
<script type="application/json" id="content">${JSON.stringify(content).replaceAll('<', '\\u003c')}</script>`,
  );

/** The same for every launcher. It may speak to the one that served it, and to nothing else. */
export const dashboardPage = (): string =>
  documentOf(
    'dashboard',
    `${POLICY}; connect-src 'self'; form-action 'none'`,
    '<noscript>The dashboard is drawn by a script.</noscript>',
  );

function documentOf(name: string, policy: string, body: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="icon" href="data:,">
<title>Floe</title>
<style>${built(`${name}.css`)}</style>
</head>
<body>
${body}
<script>${built(`${name}.js`)}</script>
</body>
</html>
`;
}
