import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { InputError } from '../input-error.js';
import { installed } from '../installation.js';
import { checkWritable, writeWhole } from '../output-file.js';
import type { ReportData } from './data.js';

/** The browser itself holds the page to loading nothing. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** Refuses, before any long work, a path that cannot be written or that may hold something else. */
export function checkReportPath(path: string, { folderExists = true } = {}): void {
  if (!/\.html?$/i.test(path)) {
    const remedy = 'Give it a name such as report.html.';
    throw new InputError(path, undefined, "A report's name must end in .html.", remedy);
  }
  if (folderExists) checkWritable(path, 'report');
}

export function writeReport(path: string, data: ReportData): void {
  const asset = (name: string): string => readFileSync(installed(`dist/${name}`), 'utf8');
  // All of the author's text is inside the Base64, where it cannot be taken for markup.
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>Sideband report</title>
<style>${asset('report-page.css')}</style>
<main><noscript>This report needs JavaScript.</noscript></main>
<script id="data" type="text/plain">${gzipSync(JSON.stringify(data)).toString('base64')}</script>
<script>${asset('report-page.js')}</script>
</html>
`;
  writeWhole(path, html, 'report');
}
