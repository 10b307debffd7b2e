import { useComputed, useSignal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useEffect, useErrorBoundary, useMemo } from 'preact/hooks';
import { MORE_VIEWS } from '../../views/more-views.js';
import { RunViews } from '../../views/run-views.js';
import { ActList } from './act-list.js';
import { CodePane } from './code-pane.js';
import { Gallery } from './gallery.js';
import { Headline } from './headline.js';
import { Language } from './language.js';
import { Parameters } from './parameters.js';
import { processesView } from './processes.js';
import type { Studio } from './studio.js';
import { sweepView } from './sweep.js';

type Props = { studio: Studio };

export function App({ studio }: Props) {
  const language = useMemo(() => new Language('language.js'), []);
  const views = useMemo(() => [...MORE_VIEWS, processesView(studio, language), sweepView(studio)], []);
  const showsCode = useSignal(true);
  const { entry } = studio.settings.value;
  const viewer = studio.viewer.value;
  useEffect(() => void (document.title = `${entry.split('/').at(-1)} · Sideband studio`), [entry]);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key === 'Enter' && (event.ctrlKey || event.metaKey) && !event.defaultPrevented)
        void studio.run();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  return (
    <>
      <header class="studio-bar">
        <h1>Sideband</h1>
        <Gallery studio={studio} />
        <span class="studio-title">{studio.declaration.value?.description ?? entry}</span>
        {studio.workspace.project.value.hasManual && (
          <a href="manual/index.html" target="_blank">
            Manual
          </a>
        )}
        <button
          type="button"
          aria-pressed={showsCode.value}
          onClick={() => (showsCode.value = !showsCode.value)}
        >
          Code
        </button>
        <ShareButton studio={studio} />
        <RunButton studio={studio} />
      </header>
      <main class={showsCode.value ? 'studio-panes' : 'studio-panes without-code'}>
        <section class="studio-code" aria-label="Code" hidden={!showsCode.value}>
          <CodePane studio={studio} language={language} />
        </section>
        <section class="studio-run" aria-label="Run">
          <Messages studio={studio} />
          <Parameters studio={studio} />
          <ActList studio={studio} />
          <Guard reset={studio.shown.value}>
            <Headline studio={studio} />
            {viewer && <RunViews key={entry} viewer={viewer} moreViews={views} />}
          </Guard>
        </section>
      </main>
    </>
  );
}

/** One button for both, so that the focus stays on it. */
function RunButton({ studio }: Props) {
  const isRunning = useComputed(() => studio.progress.value !== undefined).value;
  const share = useComputed(() => {
    const [now, planned] = studio.progress.value ?? [0, 0];
    return planned > 0 ? now / planned : 0;
  });
  return (
    <>
      <button
        type="button"
        class="studio-go"
        title="Ctrl+Enter"
        onClick={() => (isRunning ? studio.stop() : void studio.run())}
      >
        {isRunning ? 'Stop' : 'Run'}
      </button>
      {isRunning && <progress aria-label="Progress of the run" value={share} />}
    </>
  );
}

function ShareButton({ studio }: Props) {
  const shared = useSignal<{ link: string; isCopied: boolean } | undefined>(undefined);
  // The link that is shown would no longer be of what is on the page.
  useEffect(() => void (shared.value = undefined), [studio.settings.value, studio.workspace.files.value]);
  async function share(): Promise<void> {
    const link = await studio.link();
    // Only a site on https or on this machine has a clipboard.
    const isCopied = await (navigator.clipboard?.writeText(link).then(
      () => true,
      () => false,
    ) ?? false);
    shared.value = { link, isCopied };
  }
  return (
    <span class="studio-share" onKeyDown={({ key }) => key === 'Escape' && (shared.value = undefined)}>
      <button
        type="button"
        aria-expanded={!!shared.value}
        onClick={() => (shared.value ? (shared.value = undefined) : void share())}
      >
        Share
      </button>
      {shared.value && (
        <span class="studio-popover" role="status">
          {shared.value.isCopied ? 'This link has been copied.' : 'Copy this link.'} It holds the code, the
          parameters, the seed and the view.
          <input
            readOnly
            aria-label="Link"
            value={shared.value.link}
            onFocus={({ currentTarget }) => currentTarget.select()}
          />
        </span>
      )}
    </span>
  );
}

function Messages({ studio }: Props) {
  const fault = studio.fault.value;
  const recording = studio.shown.value?.recording;
  return (
    <div class="studio-messages" aria-live="polite">
      {!studio.isTrusted.value && (
        <p class="studio-notice">
          This link brings its own code, which is in the editor. Press Run to run it. It will not be able to
          reach this page, your saved work or the network.
        </p>
      )}
      {fault && (
        <div class="studio-fault" role="alert">
          <pre>{String(fault.message)}</pre>
          {fault.places.slice(0, 4).map((place) => (
            <button
              type="button"
              onClick={() => studio.reveal(place)}
            >{`${place.path}:${place.line}`}</button>
          ))}
          {fault.time !== undefined && fault === recording?.fault && (
            <button type="button" onClick={() => void studio.seek(fault.time!)}>
              {fault.isInvariant ? 'Go to the broken invariant' : 'Go to that moment'}
            </button>
          )}
        </div>
      )}
      {recording?.isStopped && (
        <p class="studio-notice">{`The run was stopped at ${recording.end} of ${recording.planned} s, so its results are partial.`}</p>
      )}
      {studio.workspace.isOutdated(studio.path.value) && (
        <p class="studio-notice">
          This site has a newer version of the file that you have edited. Press Download to keep yours, and
          then Reset to get the new one.
        </p>
      )}
      {!studio.workspace.isSaved.value && (
        <p class="studio-notice">
          This browser does not keep your edits. Download the file, or share a link.
        </p>
      )}
    </div>
  );
}

/** Code can send anything as its recording. That must not take the editor down with the views. */
function Guard({ children, reset }: { children: ComponentChildren; reset: unknown }) {
  const [error, clear] = useErrorBoundary() as [unknown, () => void];
  useEffect(() => void (error !== undefined && clear()), [reset]);
  return error === undefined ? (
    children
  ) : (
    <p class="studio-notice">This run cannot be shown: {error instanceof Error && error.message}</p>
  );
}
