import { ts } from 'ts-morph';
import { flowOf, type Point } from './flow.js';
import { find, isFunction, isGenerator, isVariable, isWritten, lastName, textOf } from './syntax.js';
import { unwrap, variableOf, type FunctionNode, type GeneratorNode } from './syntax.js';
import { waitPoints } from './waits.js';

/** Methods that give a request, for receivers whose type is not known. */
const REQUEST_METHODS = ['wait', 'transmit'];

/** One of the things that a wait can end with. */
export interface Branch {
  /** The request, or the call of a sub-protocol. */
  readonly node: ts.Expression;
  /** The wake-up's `type`, if it is known. */
  readonly event?: string;
}

/** What the types say about a program's processes. */
export class Analysis {
  readonly checker: ts.TypeChecker;
  /** The roots, and the author's files that they import. */
  readonly files: ReadonlySet<ts.SourceFile>;
  private readonly flows = new Map<GeneratorNode, Point>();
  private uses: Map<ts.Symbol | undefined, ts.Identifier[]> | undefined;

  constructor(
    readonly program: ts.Program,
    /** The files that were asked for. */
    readonly roots: readonly ts.SourceFile[],
  ) {
    this.checker = program.getTypeChecker();
    const files = new Set(roots);
    for (const file of files) {
      for (const statement of file.statements) {
        const from =
          (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) &&
          statement.moduleSpecifier;
        if (!from || !ts.isStringLiteral(from) || !from.text.startsWith('.')) continue;
        const target = this.checker.getSymbolAtLocation(from)?.declarations?.find(ts.isSourceFile);
        if (target && !target.isDeclarationFile && !target.fileName.endsWith('.json')) files.add(target);
      }
    }
    this.files = files;
  }

  /** The nodes that pass `test`, in all of the author's files. */
  findAll<T extends ts.Node>(test: (node: ts.Node) => node is T): T[] {
    return [...this.files].flatMap((file) => find(file, test));
  }

  /** The processes and sub-protocols in all of the author's files. */
  processes(): GeneratorNode[] {
    return [...this.files].flatMap((file) => this.processesIn(file));
  }

  /** The generators that are processes or sub-protocols, as opposed to those that yield data. */
  processesIn(file: ts.SourceFile): GeneratorNode[] {
    return find(file, isGenerator).filter((generator) => {
      if (generator.type)
        return /\b(Process|WaitRequest)\b/.test(generator.type.getText()) || this.waitsOnRequests(generator);
      return this.waitsOnRequests(generator) || this.isSpawned(generator);
    });
  }

  flow(process: GeneratorNode): Point {
    if (!this.flows.has(process)) this.flows.set(process, flowOf(process));
    return this.flows.get(process)!;
  }

  isRequest(node: ts.Expression): boolean {
    const type = this.checker.getTypeAtLocation(node);
    if (!(type.flags & ts.TypeFlags.Any)) return this.derivesFrom(type, 'WaitRequest');
    const callee = ts.isCallExpression(node) && node.expression;
    return !!callee && ts.isPropertyAccessExpression(callee) && REQUEST_METHODS.includes(callee.name.text);
  }

  /** Whether it is what a generator function returns. */
  isRoutine(node: ts.Expression): boolean {
    return this.derivesFrom(this.checker.getTypeAtLocation(node), 'Generator');
  }

  derivesFrom(type: ts.Type, name: string): boolean {
    if (type.isUnionOrIntersection()) return type.types.some((member) => this.derivesFrom(member, name));
    if (type.getSymbol()?.name === name) return true;
    const declared = (type as ts.TypeReference).target ?? type;
    return declared.getBaseTypes()?.some((base) => this.derivesFrom(base, name)) ?? false;
  }

  /** What yielding this can end with: each event of each request in an `any`, or the sub-protocol. */
  branches(operand: ts.Expression): Branch[] {
    const node = this.definition(operand);
    if (ts.isConditionalExpression(node))
      return [node.whenTrue, node.whenFalse].flatMap((arm) => this.branches(arm));
    if (ts.isSpreadElement(node)) {
      const list = this.definition(node.expression);
      if (ts.isArrayLiteralExpression(list)) return list.elements.flatMap((item) => this.branches(item));
    }
    if (ts.isCallExpression(node)) {
      const [name, first] = [
        this.symbolAt(node.expression)?.name ?? lastName(node.expression),
        node.arguments[0],
      ];
      if (name === 'any') return node.arguments.flatMap((argument) => this.branches(argument));
      const event = name === 'wait' && first && this.constant(first);
      if (typeof event === 'string') return [{ node, event }];
    }
    const events = this.eventsOf(this.checker.getTypeAtLocation(node));
    return events.length > 0 ? events.map((event) => ({ node, event })) : [{ node }];
  }

  /** The value of a literal, or of a constant that has a literal type. */
  constant(expression: ts.Expression): string | number | undefined {
    const node = this.definition(expression);
    if (ts.isNumericLiteral(node) || ts.isPrefixUnaryExpression(node)) {
      const value = Number(textOf(node).replace(/[_ ]/g, ''));
      return Number.isNaN(value) ? undefined : value;
    }
    if (ts.isStringLiteralLike(node)) return node.text;
    // The declared type, since a narrowed one holds only on some paths.
    const symbol = this.symbolAt(node);
    const type = symbol && this.checker.getTypeOfSymbol(symbol);
    return type?.isStringLiteral() || type?.isNumberLiteral() ? type.value : undefined;
  }

  /** The expression that a constant or a read-only field stands for; anything else stands for itself. */
  definition(expression: ts.Expression, depth = 0): ts.Expression {
    const node = unwrap(expression);
    const origin = this.symbolAt(node)?.valueDeclaration;
    if (!origin || depth > 20) return node;
    const fixed = ts.isVariableDeclaration(origin)
      ? origin.parent.flags & ts.NodeFlags.Const
      : ts.isPropertyDeclaration(origin) && ts.getCombinedModifierFlags(origin) & ts.ModifierFlags.Readonly;
    const value = fixed && (origin as ts.VariableDeclaration | ts.PropertyDeclaration).initializer;
    return value ? this.definition(value, depth + 1) : node;
  }

  /** The variable or property that an expression names, seen through imports. */
  symbolAt(node: ts.Node): ts.Symbol | undefined {
    const { checker } = this;
    let symbol;
    if (ts.isIdentifier(node)) symbol = variableOf(checker, node);
    else if (ts.isPropertyAccessExpression(node)) symbol = checker.getSymbolAtLocation(node);
    return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  }

  /** Every mention of a variable in the author's files, but for its declaration. */
  usesOf(symbol: ts.Symbol): ts.Identifier[] {
    if (!this.uses) {
      this.uses = new Map();
      for (const use of this.findAll(isVariable)) {
        const named = this.symbolAt(use);
        if (ts.getNameOfDeclaration(named?.valueDeclaration) === use) continue;
        if (!this.uses.get(named)?.push(use)) this.uses.set(named, [use]);
      }
    }
    return this.uses.get(symbol) ?? [];
  }

  /** Whether some function other than the one that declares the variable assigns to it. */
  isWrittenFromAfar(symbol: ts.Symbol): boolean {
    const home = ts.findAncestor(symbol.valueDeclaration, isFunction);
    return this.usesOf(symbol).some((use) => isWritten(use) && ts.findAncestor(use, isFunction) !== home);
  }

  /** The code that a call runs, if it is the author's. */
  calleeOf(call: ts.CallExpression | ts.NewExpression): FunctionNode | undefined {
    const declaration = this.checker.getResolvedSignature(call)?.declaration;
    return declaration && isFunction(declaration) && this.files.has(declaration.getSourceFile())
      ? declaration
      : undefined;
  }

  /** These pieces of code, and the author's functions that they call, however indirectly. */
  withCallees(...starts: ts.Node[]): Set<ts.Node> {
    const reached = new Set(starts);
    for (const node of reached) {
      for (const call of find(node, ts.isCallOrNewExpression)) {
        const callee = this.calleeOf(call);
        if (callee) reached.add(callee);
      }
    }
    return reached;
  }

  private waitsOnRequests({ body }: GeneratorNode): boolean {
    return waitPoints(body).some(({ expression }) => {
      if (!expression) return false;
      const type = this.checker.getTypeAtLocation(expression);
      const yielded = this.isRoutine(expression) && this.typeArguments(type)[0];
      return yielded ? this.derivesFrom(yielded, 'WaitRequest') : this.isRequest(expression);
    });
  }

  private isSpawned(generator: GeneratorNode): boolean {
    const name = ts.getNameOfDeclaration(generator);
    const symbol = name && this.symbolAt(name);
    return [generator, ...(symbol ? this.usesOf(symbol) : [])].some(
      ({ parent }) => ts.isCallExpression(parent) && lastName(parent.expression) === 'spawn',
    );
  }

  private typeArguments(type: ts.Type): readonly ts.Type[] {
    return (type as ts.TypeReference).target ? this.checker.getTypeArguments(type as ts.TypeReference) : [];
  }

  private eventsOf(request: ts.Type): string[] {
    const members = (type: ts.Type): ts.Type[] => (type.isUnion() ? type.types : [type]);
    const events = members(request)
      .filter((type) => type.getSymbol()?.name === 'WaitRequest')
      .flatMap((type) => this.typeArguments(type)[0].getProperty('type') ?? [])
      .flatMap((property) => members(this.checker.getTypeOfSymbol(property)));
    return [...new Set(events.flatMap((type) => (type.isStringLiteral() ? type.value : [])))];
  }
}
