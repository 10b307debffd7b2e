// The quick look for a forgotten `yield*`. It goes by names alone.
import type { AnyNode } from 'acorn';
import { isVariable, nameOf, nodesOf, type Parents } from './tree.js';

/** Sideband's functions and methods that give a request or a sub-protocol. A test holds this to the API. */
export const WAITING_CALLS = `
  acquire any backOff changed detectActivity every expired happens jam join measure moveTo next outsideProgram
  pdDataIndication pdDataRequest plmeCcaRequest plmeEdRequest plmeSetTrxStateRequest ready receive resolve send sense
  settled signalled timer transmit until wait`.match(/\w+/g)!;

const WAKE_FIELDS = ['type', 'source', 'packet', 'reception', 'reason', 'item', 'from', 'level'];

/** Whether a bundle drops the value of a call that may be a request or a sub-protocol. */
export function dropsAWait(tree: Parents): boolean {
  const gives = waitingValues(tree);
  return [...tree.keys()].some(
    (node) => node.type === 'CallExpression' && gives(node) && isDropped(node, tree),
  );
}

const isFunction = (node: AnyNode): node is Extract<AnyNode, { params: unknown }> => 'params' in node;

function functionOf(node: AnyNode, tree: Parents): AnyNode {
  const parent = tree.get(node);
  return !parent ? node : isFunction(parent) ? parent : functionOf(parent, tree);
}

/** Tells whether an expression may be a request or a sub-protocol, or a function that gives one. */
function waitingValues(tree: Parents): (node: AnyNode) => boolean {
  /** Variables and properties by name, and functions by their node. */
  const known = new Set<string | AnyNode | undefined>();
  const isKnown = (name: string | undefined): boolean => known.has(name) || WAITING_CALLS.includes(name!);
  const gives = (node: AnyNode | null | undefined): boolean => {
    if (!node) return false;
    if (isFunction(node)) return node.generator || known.has(node);
    switch (node.type) {
      case 'CallExpression': {
        const { callee } = node;
        // Such as traffic.receive(packet) and words.join(' '), which share their names with requests.
        const name = nameOf(callee) ?? '';
        if (/^(receive|join)$/.test(name) && !node.arguments.every(isFunction)) return known.has(name);
        const isIndirect = callee.type === 'MemberExpression' && /^(call|apply|bind)$/.test(name);
        return gives(isIndirect ? callee.object : callee);
      }
      case 'MemberExpression':
        return isKnown(nameOf(node)) || (node.computed && gives(node.object));
      case 'ChainExpression':
        return gives(node.expression);
      case 'ConditionalExpression':
        return gives(node.consequent) || gives(node.alternate);
      case 'LogicalExpression':
        return gives(node.left) || gives(node.right);
      case 'ArrayExpression':
        return node.elements.some(gives);
      case 'ObjectExpression':
        return node.properties.some((property) => 'value' in property && gives(property.value));
      default:
        return node.type === 'Identifier' && isKnown(node.name);
    }
  };

  const flows = [...tree.keys()].flatMap((node) => flowsAt(node, tree));
  for (let size = -1; size < known.size;) {
    size = known.size;
    for (const [from, to] of flows) if (to !== undefined && gives(from)) known.add(to);
  }
  return gives;
}

type Flow = [from: AnyNode | null | undefined, to: string | AnyNode | undefined];

/** How this node passes values on. */
function flowsAt(node: AnyNode, tree: Parents): Flow[] {
  switch (node.type) {
    case 'FunctionDeclaration':
      return [[node, nameOf(node.id)]];
    case 'ArrowFunctionExpression':
      return [[node.body, node]];
    case 'ReturnStatement':
      return [[node.argument, functionOf(node, tree)]];
    case 'ImportSpecifier':
      return [[node.imported, node.local.name]];
    case 'VariableDeclarator':
      return [[node.init, nameOf(node.id)]];
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return [[node.right, nameOf(node.left)]];
    case 'ForOfStatement':
      return node.left.type === 'VariableDeclaration'
        ? [[node.right, nameOf(node.left.declarations[0].id)]]
        : [];
    case 'Property':
    case 'MethodDefinition':
    case 'PropertyDefinition':
      return [
        tree.get(node)!.type === 'ObjectPattern'
          ? [node.key, nameOf(node.value)]
          : [node.value, nameOf(node.key)],
      ];
    case 'CallExpression':
    case 'NewExpression': {
      const [callee, ...values] = /^(spawn|observe)$/.test(nameOf(node.callee) ?? '')
        ? node.arguments
        : [node.callee, ...node.arguments];
      const params = callee ? (parametersIn(tree).get(nameOf(callee) ?? callee) ?? []) : [];
      return params.flatMap((list) => values.map((value, i): Flow => [value, nameOf(list[i])]));
    }
    default:
      return [];
  }
}

const parameters = new WeakMap<Parents, Map<string | AnyNode, AnyNode[][]>>();

/** The parameters of the functions that go by each name. A constructor goes by its class's. */
function parametersIn(tree: Parents): Map<string | AnyNode, AnyNode[][]> {
  if (parameters.has(tree)) return parameters.get(tree)!;
  const lists = new Map<string | AnyNode, AnyNode[][]>();
  for (const fn of [...tree.keys()].filter(isFunction)) {
    let holder = fn.type === 'FunctionDeclaration' ? fn : tree.get(fn)!;
    if ('kind' in holder && holder.kind === 'constructor') {
      const owner = tree.get(tree.get(holder)!)!;
      holder = owner.type === 'ClassDeclaration' ? owner : tree.get(owner)!;
    }
    const { id, key, left } = holder as { id?: AnyNode; key?: AnyNode; left?: AnyNode };
    const name = nameOf(id ?? key ?? left) ?? fn;
    const list = fn.params.map((param) => (param.type === 'AssignmentPattern' ? param.left : param));
    lists.set(name, [...(lists.get(name) ?? []), list]);
  }
  parameters.set(tree, lists);
  return lists;
}

/** Thrown away, only tested, taken for its result, or returned by a generator or a listener. */
function isDropped(node: AnyNode, tree: Parents, depth = 0): boolean {
  const user = tree.get(node)!;
  switch (user.type) {
    case 'ExpressionStatement':
    case 'AwaitExpression':
    case 'UnaryExpression':
    case 'IfStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
    case 'ForStatement':
      return true;
    case 'MemberExpression':
      return user.object === node && WAKE_FIELDS.includes(nameOf(user) ?? '');
    case 'BinaryExpression':
      return [user.left, user.right].some(
        (side) => side.type === 'Literal' && typeof side.value === 'string',
      );
    case 'ConditionalExpression':
      return user.test === node || isDropped(user, tree, depth);
    case 'ChainExpression':
    case 'LogicalExpression':
    case 'SequenceExpression':
      return isDropped(user, tree, depth);
    case 'ReturnStatement':
      return Reflect.get(functionOf(user, tree), 'generator') === true;
    case 'ArrowFunctionExpression': {
      const call = tree.get(user)!;
      return call.type === 'CallExpression' && /^(forEach|on([A-Z].*)?)$/.test(nameOf(call.callee) ?? '');
    }
    case 'VariableDeclarator': {
      if (user.id.type === 'ObjectPattern')
        return user.id.properties.some(
          (each) => 'key' in each && WAKE_FIELDS.includes(nameOf(each.key) ?? ''),
        );
      if (user.id.type !== 'Identifier' || depth > 10) return false;
      const block = tree.get(tree.get(user)!)!;
      return [...nodesOf(block).keys()]
        .filter((use) => use !== user.id && isVariable(use, tree) && use.name === nameOf(user.id))
        .every((use) => isDropped(use, tree, depth + 1));
    }
    default:
      return false;
  }
}
