import type { Diagram } from './index.js';
import { shortened } from './words.js';

type Arrow = [from: string, to: string, label: string, isUnused: boolean];

const times = (taken: number | undefined): string | undefined =>
  taken === undefined ? undefined : taken === 0 ? '(never)' : `×${taken}`;

/** The edges, with those that differ only in their event as one. */
function arrows({ edges }: Diagram): Arrow[] {
  const id = (state: number | string): string => (typeof state === 'number' ? `s${state + 1}` : state);
  const groups = new Map<string, Diagram['edges'][number][]>();
  for (const edge of edges) {
    const key = `${edge.from} ${edge.to} ${edge.guard}`;
    groups.set(key, [...(groups.get(key) ?? []), edge]);
  }
  return [...groups.values()].map((group) => {
    const [{ from, to, guard }] = group;
    const events = group
      .map(({ event, taken }) => [event, times(taken)].filter(Boolean).join(' '))
      .filter(Boolean)
      .join(', ');
    const label = `${events} ${guard === undefined ? '' : `[${shortened(guard)}]`}`.trim();
    return [id(from), id(to), label, group.every(({ taken }) => taken === 0)];
  });
}

/** Writes a diagram in Mermaid's `stateDiagram-v2` language. */
export function toMermaid(diagram: Diagram): string {
  // Whatever Mermaid would read as syntax, HTML or Markdown becomes a character code.
  const escape = (text: string): string =>
    text.replace(
      /["#%&:;\\`{}$~]|<(?![ =])|\*(?! )|\b_|_\b|\[(?=\[)|\](?=\()|(?<=direction)\s/g,
      (mark) => `#${mark.charCodeAt(0)};`,
    );
  const end = (id: string): string => (id === 'start' || id === 'end' ? '[*]' : id);
  // Mermaid draws only one of a state's loops to itself, so they share an arrow.
  const lines = new Map<string | number, { ends: string; labels: string[] }>();
  arrows(diagram).forEach(([from, to, label], i) => {
    const key = from === to ? from : i;
    lines.set(key, {
      ends: `${end(from)} --> ${end(to)}`,
      labels: [...(lines.get(key)?.labels ?? []), escape(label)],
    });
  });
  return [
    'stateDiagram-v2',
    ...diagram.states.map(({ name }, i) => `  state "${escape(shortened(name))}" as s${i + 1}`),
    ...[...lines.values()].map(({ ends, labels }) => `  ${ends}${labels[0] && `: ${labels.join('<br>')}`}`),
  ].join('\n');
}

const UNUSED = ', style=dashed, color=red, fontcolor=red';

/** Writes a diagram in Graphviz's DOT language. States that do not wait are dashed. */
export function toGraphviz(diagram: Diagram): string {
  const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replace(/&/g, '&amp;')}"`;
  const ends = diagram.edges.some(({ to }) => to === 'end');
  return [
    `digraph ${quote(diagram.name)} {`,
    `  label=${quote(diagram.name)}; labelloc=t;`,
    '  node [shape=box, style=rounded];',
    '  start [shape=point, width=0.15];',
    ...(ends ? ['  end [shape=point, width=0.15, peripheries=2];'] : []),
    ...diagram.states.map(
      ({ name, waits }, i) =>
        `  s${i + 1} [label=${quote(shortened(name))}${waits ? '' : ', style="rounded,dashed"'}];`,
    ),
    ...arrows(diagram).map(
      ([from, to, label, isUnused]) =>
        `  ${from} -> ${to}${label && ` [label=${quote(label)}${isUnused ? UNUSED : ''}]`};`,
    ),
    '}',
  ].join('\n');
}
