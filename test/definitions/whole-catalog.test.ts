import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bindIndex, bindTableRules } from '../../src/binder/table-rules.ts';
import { type Catalog, findRelation, indexesOf } from '../../src/catalog/catalog.ts';
import { dependenciesOf } from '../../src/catalog/dependencies.ts';
import { bindIn, binderFor, context } from '../binder/support.ts';
import { randomDefinition } from './random-definitions.ts';

/** What a dependency can name, as an OID or as an OID and a column's number. */
function objectsOf({ relations }: Catalog): Set<string> {
  const names = [...relations.values()].flatMap(({ oid, columns = [], constraints = [] }) => [
    `${oid}`,
    ...columns.map(({ number }, at) => `${oid}.${number ?? at + 1}`),
    ...constraints.map((constraint) => `${constraint.oid}`),
  ]);
  return new Set(names);
}

function expectWhole(catalog: Catalog): void {
  const objects = objectsOf(catalog);
  for (const relation of catalog.relations.values()) {
    const { kind, schema, name } = relation;
    const needs = dependenciesOf(relation).map(({ on }) =>
      [on.oid, on.column ?? []].flat().join('.'),
    );
    expect(needs.filter((need) => !objects.has(need))).toEqual([]);
    expect(findRelation(catalog, schema, name)).toBe(relation);
    if (kind === 'view') bindIn(catalog, `SELECT * FROM ${schema}.${name}`);
    if (kind !== 'table') continue;
    bindTableRules(catalog, relation, context);
    for (const index of indexesOf(catalog, relation)) {
      expect(bindIndex(catalog, index).keys.map(({ type }) => type)).toEqual(
        index.keys.map(({ type }) => type),
      );
    }
  }
}

test('no series of definitions leaves a reference to what is gone, or SQL that no longer binds', () => {
  let { catalog } = binderFor('');
  let changes = 0;
  for (const sql of fc.sample(randomDefinition, { seed: 3, numRuns: 2500 })) {
    try {
      ({ catalog } = bindIn(catalog, sql));
    } catch (error) {
      expect(error.code, `${sql}\n${error.fields?.detail}`).toMatch(/^(?!XX)/);
      continue;
    }
    changes++;
    expectWhole(catalog);
  }
  expect(changes).toBeGreaterThan(400);
});
