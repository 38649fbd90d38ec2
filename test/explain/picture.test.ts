import { beforeAll, describe, expect, test } from 'vitest';
import { chromium, inspectPage } from '../support/chromium.ts';
import { connect, rowsOf, useServer } from '../support/server.ts';

const server = useServer();
const TABLE = '<img src=x onerror=alert(1)>';
const LITERAL = `</code></style><script>document.title = "&amp;"</script><!-- é`;
const QUERY = `
  WITH "<u>" AS MATERIALIZED (SELECT k AS "<s>" FROM small)
  SELECT "<s>", max(length(note) + "<s>") FROM "${TABLE}" JOIN "<u>" ON "<s>" = k
  WHERE note <> '${LITERAL}' GROUP BY 1`;

let page;

beforeAll(async () => {
  const client = await connect(server.url);
  await client.query(`
    CREATE TABLE "${TABLE}" AS SELECT n % 100 AS k, n::text AS note FROM generate_series(1, 50000) n;
    CREATE TABLE small AS SELECT k FROM generate_series(1, 80) k;
    SET midas.force_parallel = on`);
  [page] = await rowsOf(client, `EXPLAIN (ANALYZE, PHASES, FORMAT HTML) ${QUERY}`);
  await client.end();
});

test('the page is whole, and no name or literal becomes markup', () => {
  expect(page).toMatch(/^<!doctype html>.*<\/html>$/s);
  expect(page).not.toMatch(/<(img|script|u|s|link)\b|<!--|url\(/);
  expect(page).toContain('&#60;img src=x');
});

test('it shows only what the options ask for', async () => {
  const client = await server.connect();
  const partsOf = async (options, sql = QUERY) => {
    const [html] = await rowsOf(client, `EXPLAIN (${options} FORMAT HTML) ${sql}`);
    return ['estimated', 'actual', 'Timeline', 'Phases'].filter((part) =>
      html.includes(`>${part}`),
    );
  };
  expect(await partsOf('')).toEqual(['estimated']);
  expect(await partsOf('ANALYZE, COSTS OFF, TIMING OFF,')).toEqual(['actual']);
  expect(await partsOf('ANALYZE,', 'UPDATE small SET k = k')).toEqual([
    'estimated',
    'actual',
    'Timeline',
  ]);
});

describe.skipIf(!chromium)('in Chromium (skipped unless it is on the PATH)', () => {
  let seen;

  beforeAll(async () => {
    seen = await inspectPage(page, (document) => {
      const all = (selector, root = document) => [...root.querySelectorAll(selector)];
      const textsOf = (selector, root) => all(selector, root).map((each) => each.textContent);
      const boxOf = (element) => element.getBoundingClientRect().toJSON();
      const diagram = document.querySelector('.diagram');
      return {
        tags: [...new Set(all('*').map((each) => each.localName))],
        loaded: document.defaultView.performance.getEntriesByType('resource').length,
        codes: textsOf('code', diagram),
        rivers: textsOf('.river', diagram),
        headings: textsOf('th:first-child', diagram),
        rows: all('tbody tr', diagram).map((row) => textsOf('.operator, td + td', row)),
        cards: all('.block', diagram).map(boxOf),
        lanes: all('.lane').map((lane) => ({
          name: lane.previousSibling.textContent,
          box: boxOf(lane),
          bars: all('i', lane).map((bar) => ({ block: bar.textContent, ...boxOf(bar) })),
        })),
      };
    });
  }, 120_000);

  test('names and literals are text, and nothing is loaded', () => {
    expect(seen.tags.filter((tag) => ['img', 'script', 'u', 's'].includes(tag))).toEqual([]);
    expect(seen.codes.filter((code) => code.includes(`'${LITERAL}'`))).toHaveLength(1);
    expect(seen.loaded).toBe(0);
  });

  test('blocks have their DOPs, and rivers their rows', () => {
    expect(seen.headings[0]).toMatch(/^1 DOP 1 · main thread/);
    expect(seen.headings[1]).toMatch(/^2 DOP 2 · [12] workers?/);
    expect(seen.rivers).toHaveLength(seen.cards.length - 1);
    expect(seen.rivers).toContain('↑ replicate · 80 rows');
    expect(seen.rivers).toContain('↑ CTE "<u>" · 80 rows');
  });

  test('estimated rows stand beside actual ones', () => {
    expect(seen.rows).toContainEqual(['Parallel Seq Scan on small', '80', '80']);
    expect(seen.rows).toContainEqual(['Hash Join', expect.stringMatching(/^[\d,]+$/), '40,000']);
    expect(seen.rows.map(([title]) => title)).toContain(`Parallel Seq Scan on "${TABLE}"`);
  });

  test('no card covers another', () => {
    const overlap = (a, b) =>
      a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    expect(seen.cards.filter((card) => card.height < 20)).toEqual([]);
    expect(seen.cards.filter((a) => seen.cards.some((b) => overlap(a, b)))).toEqual([]);
  });

  test('the timeline has every block, within the lanes of the threads', () => {
    const names = seen.lanes.map(({ name }) => name);
    expect(names.join()).toMatch(/^main thread(,worker [12])+$/);
    const blocks = seen.lanes.flatMap(({ bars }) => bars.map(({ block }) => block));
    expect(new Set(blocks).size).toBe(seen.cards.length);
    for (const { box, bars } of seen.lanes) {
      const isVisible = (bar) => bar.width >= 1 && bar.left >= box.left && bar.left <= box.right;
      expect(bars.filter((bar) => !isVisible(bar))).toEqual([]);
    }
  });
});
