// The manual's site, as an installed package exports and serves it.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { runsInStudio } from '../../lab/studio/runnable.js';
import { BLOCKS, PAGES } from '../docs/pages.js';
import { chromiumTests } from '../helpers/chromium.js';
import { open, results } from '../lab/studio/site.js';

/** `site` is the exported folder, and `serve` starts the studio and gives its address. */
export function manualTests(site, serve) {
  const browserTest = chromiumTests();
  const pages = () =>
    readdirSync(join(site, 'manual'), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.html'))
      .map((name) => join(site, 'manual', name));
  const texts = new Map();
  const read = (path) => texts.get(path) ?? texts.set(path, readFileSync(path, 'utf8')).get(path);

  test('has every page of docs/', () => {
    const names = Object.keys(PAGES).flatMap((page) => /^docs\/(.*)\.md$/.exec(page)?.[1] ?? []);
    const missing = names.filter(
      (name) => !existsSync(join(site, `manual/documents/${name.replace('/', '-')}.html`)),
    );
    expect(missing).toEqual([]);
  });

  test('has no broken link, and loads nothing from elsewhere', () => {
    const broken = pages().flatMap((page) =>
      [...read(page).matchAll(/<(a|img|script|link) [^>]*?(?:href|src)="([^"]*)"|@import[^;]*/g)]
        .filter(([, tag, link]) => {
          if (!tag) return true;
          if (/^https?:/.test(link)) return tag !== 'a';
          const [path, anchor] = link.split('?')[0].split('#');
          const target = path ? join(dirname(page), path) : page;
          if (!existsSync(target)) return true;
          // The studio's fragment is no anchor.
          return (
            anchor &&
            target !== join(site, 'index.html') &&
            !read(target).includes(`id="${decodeURIComponent(anchor)}"`)
          );
        })
        .map(([whole]) => `${page}: ${whole}`),
    );
    expect(broken).toEqual([]);
  });

  test('opens each whole scenario in the studio, and names only examples that the studio has', () => {
    const links = pages().flatMap((page) =>
      [...read(page).matchAll(/index\.html#(file=[^"]*)/g)].map(
        ([, fragment]) => new URLSearchParams(fragment.replaceAll('&amp;', '&')),
      ),
    );
    const scenarios = BLOCKS.filter(({ language, code }) => language === 'ts' && runsInStudio(code));
    expect(links.filter((link) => link.has('code'))).toHaveLength(scenarios.length);
    const named = new Set(links.filter((link) => !link.has('code')).map((link) => link.get('file')));
    const { gallery } = JSON.parse(read(join(site, 'project.json')));
    expect(named.size).toBeGreaterThan(gallery.length / 2);
    expect(gallery.map(({ path }) => path)).toEqual(expect.arrayContaining([...named]));
  });

  browserTest('leads from the studio to an option, and from the guide to a run', async (browser) => {
    const studio = await open(browser, await serve());
    const opened = studio.context().waitForEvent('page');
    await studio.getByRole('link', { name: 'Manual' }).click();
    const page = await opened;
    await page.getByRole('button', { name: 'Search' }).click();
    await page.getByRole('combobox', { name: /Search/ }).pressSequentially('rtsThreshold', { delay: 30 });
    await page.getByRole('option', { name: /WifiOptions\.rtsThreshold/ }).click();
    await page.getByText('follow RTS and CTS').waitFor();

    // This chapter's scenarios import a file that stands earlier in it.
    await page.goto(new URL('../documents/guide-channel.html', page.url()).href);
    await page.getByRole('link', { name: 'Open in the studio' }).first().click();
    await page.getByRole('button', { name: 'Run', exact: true }).click();
    expect(Object.values(await results(page)).some((value) => value > 0)).toBe(true);
  });
}
