import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { type Content, Html, html } from './html.js';
import { drawCharts } from './page-script.js';
import { STYLE } from './style.js';

/** A browser hashes a script after it has made its line ends alike. */
const withPlainLineEnds = (text: string) => text.replace(/\r\n?/g, '\n');

const uplotFile = (name: string) => readFileSync(require.resolve(`uplot/${name}`), 'utf8');

/** The whole document. Its policy lets only its own script run, and lets nothing be fetched. */
export function page(title: string, body: Content): string {
  const script = withPlainLineEnds(
    `/*! uPlot\n${uplotFile('LICENSE')}*/\n${uplotFile('dist/uPlot.iife.min.js')}\n(${drawCharts})();`,
  );
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`,
    "style-src 'unsafe-inline'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  // The empty icon keeps a browser from asking for one when the page is served.
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Html(policy)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${new Html(uplotFile('dist/uPlot.min.css') + STYLE)}</style>
</head>
<body>
${body}
<script>${new Html(script)}</script>
</body>
</html>
`.markup;
}
