// The syntax tree of a bundle. acorn loads in a fiftieth of the time that the compiler's parser takes.
import { parse, type AnyNode, type Identifier } from 'acorn';

/** Nodes with their parents, each before its children. */
export type Parents = ReadonlyMap<AnyNode, AnyNode | undefined>;

/** Returns nothing for a module that does not parse, which is for Node to report. */
export function parseModule(code: string): Parents | undefined {
  try {
    return nodesOf(parse(code, { ecmaVersion: 'latest', sourceType: 'module' }));
  } catch {
    return undefined;
  }
}

export function nodesOf(root: AnyNode): Parents {
  const parents = new Map<AnyNode, AnyNode | undefined>();
  const visit = (value: unknown, parent?: AnyNode): void => {
    if (typeof value !== 'object' || value === null) return;
    if (Array.isArray(value)) return value.forEach((item) => visit(item, parent));
    if (!('type' in value)) return;
    parents.set(value as AnyNode, parent);
    for (const key in value) visit(value[key as keyof object], value as AnyNode);
  };
  visit(root);
  return parents;
}

/** Whether a node names a variable, and not a property or a label. */
export function isVariable(node: AnyNode, tree: Parents): node is Identifier {
  if (node.type !== 'Identifier') return false;
  const { key, property, label, value, computed } = tree.get(node) as unknown as Record<string, unknown>;
  return computed === true || value === node || ![key, property, label].includes(node);
}

/** The last name in `a.b.c`, `c` or `a['c']`. */
export function nameOf(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === 'MemberExpression') return nameOf(node.property);
  if (node?.type === 'Literal') return String(node.value);
  return node?.type === 'Identifier' || node?.type === 'PrivateIdentifier' ? node.name : undefined;
}
