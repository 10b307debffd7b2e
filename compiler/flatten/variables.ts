// A machine has no blocks, so each variable of a block that waits needs another home.
import { ts } from 'ts-morph';
import { boundNames, find, isNode, isAssignment, isFunction, isLoop } from '../syntax.js';
import { isVariable, isWithin, isWritten, variableOf, type GeneratorNode } from '../syntax.js';
import { waitPoints, waits } from '../waits.js';
import { Unlowerable } from './code.js';

export interface Variable {
  readonly owner: GeneratorNode;
  /** The block, loop, switch body or catch clause that declares it. */
  readonly scope: ts.Node;
  /** Its name in the machine: the author's, unless that is taken. */
  readonly name: string;
  /**
   * `step`: never needed after a wait, so a local of one step. `machine`: kept between steps.
   * `cell`: in an object made anew on each pass of a loop, because closures tell the passes apart.
   */
  readonly home: 'step' | 'machine' | 'cell';
}

type Declaration = ts.VariableDeclaration | ts.FunctionDeclaration;

/** `eval` sees the author's names, and `{ __proto__ }` does not mean `{ __proto__: __proto__ }`. */
const MAGIC_NAMES = ['eval', '__proto__'];

export const statementsOf = (scope: ts.Node): readonly ts.Statement[] => {
  if (ts.isCaseBlock(scope)) return scope.clauses.flatMap((clause) => clause.statements);
  return ts.isBlock(scope) ? scope.statements : [];
};

/** Whether `use` lies in code that `owner` creates but that may run at any later time. */
export const inClosure = (use: ts.Node, owner: GeneratorNode): boolean =>
  ts.findAncestor(use, (node) => isFunction(node) || ts.isClassLike(node)) !== owner;

export function placeVariables(
  owner: GeneratorNode,
  checker: ts.TypeChecker,
  fresh: (name: string) => string,
): Map<ts.Symbol, Variable> {
  const { body } = owner;
  const uses = new Map<ts.Symbol | undefined, ts.Identifier[]>();
  const parameters = owner.parameters.flatMap(({ name }) => boundNames(name)).map(({ text }) => text);
  const taken = new Set(parameters);
  for (const use of find(body, isVariable)) {
    if (MAGIC_NAMES.includes(use.text)) throw new Unlowerable(`a use of ${use.text}`);
    const symbol = variableOf(checker, use);
    if (!symbol?.declarations?.some((node) => isWithin(node, body))) taken.add(use.text);
    else if (!uses.get(symbol)?.push(use)) uses.set(symbol, [use]);
  }

  const variables = new Map<ts.Symbol, Variable>();
  for (const scope of find(body, isNode, isFunction)) {
    if (ts.isVariableDeclarationList(scope) && !(scope.flags & ts.NodeFlags.BlockScoped))
      throw new Unlowerable('a var declaration');
    if (!isDissolved(scope, owner)) continue;
    for (const declaration of declarationsOf(scope)) {
      for (const name of boundNames(declaration.name!)) {
        if (scope === body && parameters.includes(name.text))
          throw new Unlowerable(`a second declaration of the parameter ${name.text}`);
        const symbol = variableOf(checker, name)!;
        const others = uses.get(symbol)!.filter((use) => use !== name);
        refuseFaults(declaration, name, others, owner);
        const home = homeOf(declaration, others, owner);
        // A function becomes an expression, inside which its own name is a constant.
        const replaced = ts.isFunctionDeclaration(declaration) && others.some(isWritten);
        const keepsName = home !== 'cell' && !replaced && !taken.has(name.text);
        variables.set(symbol, { owner, scope, home, name: keepsName ? name.text : fresh(name.text) });
        taken.add(name.text);
      }
    }
  }
  return variables;
}

function isDissolved(node: ts.Node, owner: GeneratorNode): boolean {
  if (ts.isCaseBlock(node) || ts.isCatchClause(node)) return waits(node.parent);
  return node === owner.body || waits(node);
}

function declarationsOf(scope: ts.Node): Declaration[] {
  if (ts.isCatchClause(scope)) return scope.variableDeclaration ? [scope.variableDeclaration] : [];
  if (ts.isForStatement(scope) || ts.isForOfStatement(scope) || ts.isForInStatement(scope))
    return scope.initializer && ts.isVariableDeclarationList(scope.initializer)
      ? listed(scope.initializer)
      : [];
  return statementsOf(scope).flatMap((statement): Declaration[] => {
    if (ts.isClassDeclaration(statement) || ts.isEnumDeclaration(statement))
      throw new Unlowerable('a class or enum declared beside a wait');
    if (ts.isFunctionDeclaration(statement)) return statement.body ? [statement] : [];
    return ts.isVariableStatement(statement) ? listed(statement.declarationList) : [];
  });
}

function listed(list: ts.VariableDeclarationList): Declaration[] {
  if (list.flags & ts.NodeFlags.Using) throw new Unlowerable('a using declaration');
  return [...list.declarations];
}

/** Mistakes that the engine reports for `let` and `const`, and that a machine would let pass. */
function refuseFaults(
  declaration: Declaration,
  name: ts.Identifier,
  uses: ts.Identifier[],
  owner: GeneratorNode,
): void {
  if (ts.isFunctionDeclaration(declaration)) return;
  if (declaration.parent.flags & ts.NodeFlags.Const && uses.some(isWritten))
    throw new Unlowerable(`an assignment to the constant ${name.text}`);
  if (uses.some((use) => mayPrecede(use, name, declaration) && !inClosure(use, owner)))
    throw new Unlowerable(`a use of ${name.text} before its declaration`);
}

/** Whether `use` can run before `declaration` has given `name` its value. */
function mayPrecede(use: ts.Node, name: ts.Identifier, declaration: ts.VariableDeclaration): boolean {
  if (use.pos < name.pos) return true;
  for (let part = name.parent; part !== declaration.parent; part = part.parent) {
    const { initializer } = part as ts.BindingElement | ts.VariableDeclaration;
    if (initializer && isWithin(use, initializer)) return true;
  }
  const statement = declaration.parent.parent;
  if (ts.isForOfStatement(statement) || ts.isForInStatement(statement))
    return isWithin(use, statement.expression);
  // A switch can jump over the clause that declares it.
  const inClause = ts.isVariableStatement(statement) && ts.isCaseOrDefaultClause(statement.parent);
  return inClause && !isWithin(use, statement.parent);
}

function homeOf(declaration: Declaration, uses: ts.Identifier[], owner: GeneratorNode): Variable['home'] {
  if (uses.some((use) => inClosure(use, owner)))
    return ts.findAncestor(declaration, (node) => node === owner || isLoop(node)) === owner
      ? 'machine'
      : 'cell';
  if (ts.isFunctionDeclaration(declaration)) return 'machine';
  const points = waitPoints(owner.body).filter(({ end }) => end > declaration.end);
  const followsWait = (use: ts.Node): boolean => {
    for (let node = use; node !== owner; node = node.parent) {
      if (waits(node) && runsOutOfOrder(node, declaration)) return true;
    }
    return points.some(({ end }) => end <= use.pos);
  };
  return uses.some(followsWait) ? 'machine' : 'step';
}

/** Whether a part of `node` can run after a later part, with the same binding of `declaration`. */
function runsOutOfOrder(node: ts.Node, declaration: Declaration): boolean {
  if (isLoop(node)) return !isWithin(declaration, node.statement);
  if (ts.isVariableDeclaration(node)) return !ts.isIdentifier(node.name);
  return ts.isSwitchStatement(node) || (isAssignment(node) && !ts.isIdentifier(node.left));
}
