import { checks } from '../../dsl/index.js';
import type { SweepResult } from '../sweep/ledger.js';
import { checkReportPath, writeReport } from './file.js';
import { sweepData } from './sweep-data.js';

/** Draws what `sweep` or `readSweep` returned as one HTML page, as `sideband report` does. The file's name must end in `.html`, and a file of that name is replaced. */
export function writeSweepReport(result: SweepResult, file: string): void {
  if (!Array.isArray(result?.points) || !Array.isArray(result.axes))
    checks.refuse('The sweep to draw', result, 'what await sweep(...) or readSweep(folder) gives');
  if (typeof file !== 'string') checks.refuse("The report's file", file, "a path, such as 'report.html'");
  checkReportPath(file);
  writeReport(file, sweepData(result));
}
