import { checkActs, type Act } from '../acts.js';
import { readSource } from './decode.js';
import { refuseFile } from './source.js';

const REMEDY = 'Save it again from the studio.';

/** The file that the studio saves: `{ "format": 1, "acts": [...] }`. */
export function readActs(path: string): Act[] {
  const refuse = (problem: string, remedy = REMEDY): never => refuseFile(path, problem, remedy);
  const text = [...readSource(path).lines()].map((line) => line.text).join('\n');
  let content: { format?: unknown; acts?: unknown } | null;
  try {
    content = JSON.parse(text) as typeof content;
  } catch {
    return refuse('This is not JSON.');
  }
  if (Number(content?.format) > 1)
    refuse(
      `This is format ${String(content?.format)}, and this Sideband reads only format 1.`,
      'Upgrade Sideband.',
    );
  if (content?.format !== 1) refuse('This has no "format": 1, so it is no file of acts.');
  return checkActs(content!.acts, refuse);
}
