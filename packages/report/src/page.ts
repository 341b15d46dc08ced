import { readFileSync } from 'node:fs';
import type { Content } from './content.ts';

/** The page may run its own script, and can fetch nothing. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** The build puts the page's script and styles beside the command. */
const built = (name: string) => readFileSync(new URL(`./${name}`, import.meta.url), 'utf8');

/** One file that needs no network. Users' text reaches it only as JSON, and is shown only as text. */
export function pageOf(content: Content): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>Floe</title>
<style>${built('report.css')}</style>
</head>
<body>
<noscript>This report is drawn by a script. Its figures are also in the files beside it.</noscript>
<script type="application/json" id="content">${JSON.stringify(content).replaceAll('<', '\\u003c')}</script>
<script>${built('report.js')}</script>
</body>
</html>
`;
}
