// Redraws the README's picture, docs/report.svg, by tracing a real report in Chromium. It needs a build.
import { writeFileSync } from 'node:fs';
import { renderReport } from '../dist/src/cli/report/index.js';
import { launchChromium } from '../test/system/chromium.mjs';
import { regression } from '../test/system/report-cases.mjs';
import { main } from './support/commands.mjs';
import { fromRoot } from './support/paths.mjs';

const WIDTH = 960;
/** Most systems have a font of these widths, so the text will sit where it was measured. */
const FONT = 'Arial, Helvetica, sans-serif';
// A cross-validation's convergence has thousands of points, which would be most of the file.
const STYLE = `body { font-family: ${FONT} } .cards + .cards { display: none }`;

/** Runs in the page. Makes each canvas keep what is drawn on it in `shapes`, as [tag, attributes, text]. */
function recordCanvases() {
  const context = CanvasRenderingContext2D.prototype;
  const watch = (prototype, name, record) => {
    const original = prototype[name];
    prototype[name] = function (...args) {
      record(this, ...args);
      return original.apply(this, args);
    };
  };
  const extend = (path, step) => Object.assign(path, { d: (path.d ?? '') + step });
  for (const prototype of [context, Path2D.prototype]) {
    watch(prototype, 'moveTo', (path, x, y) => extend(path, `M${x} ${y}`));
    watch(prototype, 'lineTo', (path, x, y) => extend(path, `${path.d ? 'L' : 'M'}${x} ${y}`));
    // uPlot's only arcs are whole circles, begun at their right.
    watch(prototype, 'arc', (path, _x, _y, r) =>
      extend(path, `a${r} ${r} 0 0 0 ${-2 * r} 0a${r} ${r} 0 0 0 ${2 * r} 0`),
    );
  }
  const add = (pen, ...shape) => pen.canvas.shapes.push(shape);
  watch(context, 'clearRect', (pen) => Object.assign(pen.canvas, { shapes: [] }));
  watch(context, 'beginPath', (pen) => Object.assign(pen, { d: '' }));
  watch(context, 'stroke', (pen, { d } = pen) =>
    add(pen, 'path', { d, fill: 'none', stroke: pen.strokeStyle, 'stroke-width': pen.lineWidth }),
  );
  watch(context, 'fill', (pen, { d } = pen) => add(pen, 'path', { d, fill: pen.fillStyle }));
  watch(context, 'fillRect', (pen, x, y, width, height) =>
    add(pen, 'rect', { x, y, width, height, fill: pen.fillStyle }),
  );
  watch(context, 'fillText', (pen, text, x, y) => {
    const { width, alphabeticBaseline } = pen.measureText(text);
    const left = x - width * ({ center: 0.5, right: 1 }[pen.textAlign] ?? 0);
    const size = Number.parseFloat(pen.font);
    add(pen, 'text', { x: left, y: y - alphabeticBaseline, 'font-size': size, fill: pen.fillStyle }, text);
  });
}

/** Runs in the page. The shapes of every box, canvas and text; a text must fit on one line. */
function tracePage() {
  function* trace(element) {
    const { x, y, width, height } = element.getBoundingClientRect();
    const style = getComputedStyle(element);
    if (style.display === 'none' || element.tagName === 'NOSCRIPT') return;
    const fill = style.backgroundColor === 'rgba(0, 0, 0, 0)' ? 'none' : style.backgroundColor;
    const stroke = style.borderBottomStyle === 'none' ? 'none' : style.borderBottomColor;
    const rx = Math.min(Number.parseFloat(style.borderRadius), height / 2);
    if (fill !== 'none' || stroke !== 'none') yield ['rect', { x, y, width, height, rx, fill, stroke }];
    if (element.matches('.legend .marker'))
      yield ['path', { d: `M${x} ${y}v${height}`, stroke: style.color, 'stroke-dasharray': 3 }];
    else if (element.matches('.legend i')) yield ['rect', { x, y, width, height, fill: style.color }];
    for (const [tag, attributes, text] of element.shapes ?? [])
      yield [tag, { ...attributes, transform: `translate(${x} ${y})` }, text];
    for (const node of element.childNodes) {
      if (node.nodeType === Node.ELEMENT_NODE) yield* trace(node);
      else if (node.data.trim()) {
        const range = new Range();
        range.selectNode(node);
        const line = range.getBoundingClientRect();
        const font = { 'font-size': Number.parseFloat(style.fontSize), 'font-weight': style.fontWeight };
        yield ['text', { x: line.x, y: line.y + 0.81 * line.height, ...font, fill: style.color }, node.data];
      }
    }
  }
  return { height: document.documentElement.offsetHeight, shapes: [...trace(document.documentElement)] };
}

function elementOf([tag, attributes, text]) {
  const listed = Object.entries(attributes)
    .map(([name, value]) => `${name}="${value}"`)
    .join(' ')
    .replace(/-?\d+\.\d+(e-\d+)?/g, (number) => Number(Number(number).toFixed(1)));
  if (text === undefined) return `<${tag} ${listed}/>`;
  return `<${tag} ${listed}>${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</${tag}>`;
}

await main(async () => {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: WIDTH, height: 1000 } });
    await page.evaluate(recordCanvases);
    await page.setContent(renderReport(regression()).replace('</style>', `${STYLE}</style>`));
    const { height, shapes } = await page.evaluate(tracePage);
    const svg = [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="${FONT}">`,
      '<title>The report of a cross-validated regression</title>',
      ...shapes.map(elementOf),
      '</svg>\n',
    ].join('\n');
    writeFileSync(fromRoot('docs', 'report.svg'), svg);
    console.log(`Wrote docs/report.svg (${Math.round(svg.length / 1000)} KB).`);
  } finally {
    await browser.close();
  }
});
