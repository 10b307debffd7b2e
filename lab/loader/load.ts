import { checks, type Scenario } from '../../dsl/index.js';
import { InputError } from '../input-error.js';
import { bundleScenario, type Bundle, type SourceTransform } from './bundle.js';

/** The bundles evaluated in this thread, by the name that their frames have in a stack trace. */
export const evaluated = new Map<string, Bundle>();

/** Asking takes milliseconds. Only a flag opens the inspector, or a preloaded module such as VS Code's. */
const isInspected = (): boolean =>
  (process.execArgv.length > 0 || !!process.env.NODE_OPTIONS) &&
  process.features.inspector &&
  process.getBuiltinModule('node:inspector').url() !== undefined;

/** Runs a bundle's top level, and returns its scenario. */
export async function evaluate(bundle: Bundle): Promise<Scenario> {
  const script = `sideband-scenario-${evaluated.size + 1}`;
  evaluated.set(script, bundle);
  const debugging = isInspected() ? await import('./debugger.js') : undefined;
  const text = `${bundle.code}\n//# sourceURL=${script}${debugging?.sourceMapComment(bundle) ?? ''}`;
  const code = Buffer.from(text).toString('base64');
  let module: { default?: Partial<Scenario> };
  try {
    module = (await import(`data:text/javascript;base64,${code}`)) as typeof module;
  } catch (error) {
    const { explainMissingExport, explainSyntax } = await import('./diagnose.js');
    throw (await explainMissingExport(error, bundle)) ?? (await explainSyntax(error, bundle)) ?? error;
  }
  await debugging?.letBreakpointsBind();
  if (typeof module.default?.setup === 'function') return module.default as Scenario;
  throw new InputError(
    bundle.file,
    undefined,
    module.default === undefined ? 'It has no default export.' : 'Its default export is not a scenario.',
    'End the file with: export default scenario({ duration, setup(net) { ... } });',
  );
}

/** Loads the scenario that a .ts or .js file exports. Its imports of `sideband` get the running installation. */
export async function loadScenario(
  file: string,
  options: {
    /** Rewrites each of the scenario's own files before it is compiled. By default they are left as they are. */
    transform?: SourceTransform;
  } = {},
): Promise<Scenario> {
  checks.knownKeys('loadScenario', options, ['transform']);
  return evaluate(await bundleScenario(file, options));
}
