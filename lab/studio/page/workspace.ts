import { computed, signal, type Signal } from '@preact/signals';
import type { Project } from '../protocol.js';
import { onlyTexts, type Edits } from './link.js';

/** The files, with the reader's edits on top. Those are kept in the browser, and never written to a disk. */
export class Workspace {
  readonly project: Signal<Project>;
  readonly edits = signal<Edits>({});
  readonly files = computed(() => ({ ...this.project.value.files, ...this.edits.value }));
  /** False if the browser would not keep the last edit. */
  readonly isSaved = signal(true);
  /** The code of the link that is open, as it stands there. Edits to it are kept apart from the reader's own. */
  linked: { readonly packed: string; readonly edits: Edits } | undefined;

  constructor(project: Project) {
    this.project = signal(project);
    this.open(undefined);
    // Another tab's edits would otherwise be overwritten by this one's next.
    addEventListener('storage', ({ key }) => key?.startsWith(this.prefix) && this.open(this.linked));
  }

  /** Opens a link's code, or the reader's own again. */
  open(linked: Workspace['linked']): void {
    this.linked = linked;
    const { files, isWatched } = this.project.peek();
    const kept = Object.keys({ ...files, ...linked?.edits }).flatMap((path) => {
      const { text, base } = this.stored(path);
      // A file that has been saved since is newer than its edit here.
      return text === undefined || (isWatched && !linked && base !== files[path]) ? [] : [[path, text]];
    });
    this.edits.value = { ...linked?.edits, ...(Object.fromEntries(kept) as Edits) };
  }

  /** The server's files have changed. */
  update(project: Project): void {
    this.project.value = project;
    this.open(undefined);
  }

  edit(path: string, text: string): void {
    const base = this.project.peek().files[path];
    const others = Object.entries(this.edits.peek()).filter(([other]) => other !== path);
    this.edits.value = Object.fromEntries(text === base ? others : [...others, [path, text]]);
    try {
      if (text === this.original(path)) localStorage.removeItem(this.prefix + path);
      else localStorage.setItem(this.prefix + path, JSON.stringify({ text, base: this.baseOf(path) }));
      this.isSaved.value = true;
    } catch {
      this.isSaved.value = false;
    }
  }

  /** As the site or the link has it. */
  original(path: string): string {
    return this.linked?.edits[path] ?? this.project.value.files[path];
  }

  /** Whether the site has a newer version of this file than the one that the reader began to edit. */
  isOutdated(path: string): boolean {
    return !this.linked && path in this.edits.value && this.baseOf(path) !== this.project.value.files[path];
  }

  /** The text from which an edit began. A watched file's edit goes when the file is saved, so it is never behind. */
  private baseOf(path: string): string | undefined {
    const { files, isWatched } = this.project.peek();
    return (isWatched ? undefined : this.stored(path).base) ?? files[path];
  }

  /** Sites on one host share its storage. A link's code ends in its checksum. */
  private get prefix(): string {
    return `sideband ${location.pathname.replace(/index\.html$/, '')} ${this.linked?.packed.slice(-24) ?? 'own'} `;
  }

  private stored(path: string): { text?: string; base?: string } {
    try {
      return onlyTexts(JSON.parse(localStorage.getItem(this.prefix + path) ?? '{}'));
    } catch {
      return {};
    }
  }
}
