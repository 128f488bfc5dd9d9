import { stringify } from 'yaml';
import type { CsvValue } from '../../platform/csv.js';
import type { Plot } from './plots.js';
import type { Report } from './report.js';
import { factsOf, type ReportTable, tablesOf } from './tables.js';

class Markup {
  constructor(readonly text: string) {}
}
type Content = Markup | CsvValue | Content[];

function markupOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(markupOf).join('');
  return String(content ?? '').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Escapes every value that is not markup already. */
function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((text, part, index) => text + markupOf(values[index - 1]) + part));
}

const STYLE = new Markup(`
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2530; max-width: 1100px; margin: 2rem auto; padding: 0 1rem }
h1 { margin-bottom: 0 } h2 { font-size: 1.1rem; margin: 2rem 0 .5rem }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2rem 1.5rem } dt { color: #5a6675 } dd { margin: 0 }
section { overflow-x: auto } table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .8rem; text-align: right; border-bottom: 1px solid #dde3ea; white-space: nowrap }
tr > :first-child { text-align: left; padding-left: 0 }
.note { background: #fff6e0; border-left: 4px solid #e08a1e; padding: .5rem 1rem }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); gap: 1rem; margin-top: 2rem }
.plots svg { width: 100%; height: auto } pre { background: #f4f6f9; padding: 1rem; overflow-x: auto }
`);

function section({ title, head, rows }: ReportTable): Markup {
  const header = markup`<tr>${head.map((name) => markup`<th scope="col">${name}</th>`)}</tr>`;
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return markup`<section><h2>${title}</h2><table><thead>${header}</thead><tbody>${body}</tbody></table></section>\n`;
}

/** One file that needs nothing else, and runs no script. */
export function reportPage(report: Report, plots: Plot[]): string {
  const { id, definition, notes } = report;
  const [holdout, ...others] = tablesOf(report).map(section);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Run ${id}: ${definition.name}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>Run ${id}: ${definition.name}</h1>
<p>${definition.description}</p>
${notes.map((note) => markup`<p class="note">${note}</p>\n`)}
<dl>${factsOf(report).map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>\n`)}</dl>
${holdout}
<div class="plots">${plots.map(({ svg }) => markup`<div>${new Markup(svg)}</div>\n`)}</div>
${others}
<h2>Experiment</h2>
<pre>${stringify(definition)}</pre>
</body>
</html>
`.text;
}
