// The rows of region, nation, supplier and customer.
import type { Random } from '../data/random.ts';
import type { RowWriter } from '../data/row-writer.ts';
import { overlay } from './comments.ts';
import { FIRST_COUNTRY_CODE, NATIONS, REGIONS, SEGMENTS } from './domains.ts';
import { numberedName, type Source } from './source.ts';

const ADDRESS_CHARACTERS = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789, '];
const SUPPLIERS_PER_COMPLAINT = 2000;

export function writeRegions(row: RowWriter, { random, comments }: Source): void {
  for (const [key, name] of REGIONS.entries()) {
    row.integer(key);
    row.text(name);
    row.text(comments.cut(random, 31, 115));
    row.endRow();
  }
}

export function writeNations(row: RowWriter, { random, comments }: Source): void {
  for (const [key, { name, region }] of NATIONS.entries()) {
    row.integer(key);
    row.text(name);
    row.integer(region);
    row.text(comments.cut(random, 31, 114));
    row.endRow();
  }
}

export function writeSuppliers(row: RowWriter, { random, counts, comments }: Source): void {
  const verdicts = drawVerdicts(random, counts.suppliers);
  for (let key = 1; key <= counts.suppliers; key++) {
    writeParty(row, random, 'Supplier', key);
    const comment = comments.cut(random, 25, 100);
    const verdict = verdicts.get(key);
    row.text(verdict === undefined ? comment : overlay(random, comment, 'Customer', verdict));
    row.endRow();
  }
}

export function writeCustomers(row: RowWriter, { random, counts, comments }: Source): void {
  for (let key = 1; key <= counts.customers; key++) {
    writeParty(row, random, 'Customer', key);
    row.text(random.pick(SEGMENTS));
    row.text(comments.cut(random, 29, 116));
    row.endRow();
  }
}

/** The few suppliers that customers complain of, whom Q16 leaves out, and as many praised. */
function drawVerdicts(random: Random, suppliers: number): Map<number, string> {
  const each = Math.ceil(suppliers / SUPPLIERS_PER_COMPLAINT);
  const keys = random.distinct(2 * each, () => random.between(1, suppliers));
  return new Map(keys.map((key, index) => [key, index < each ? 'Complaints' : 'Recommends']));
}

/** The six columns that suppliers and customers both start with. */
function writeParty(row: RowWriter, random: Random, title: string, key: number): void {
  const nation = random.between(0, NATIONS.length - 1);
  row.integer(key);
  row.text(numberedName(title, key));
  row.text(address(random));
  row.integer(nation);
  row.text(phoneNumber(random, nation));
  row.hundredths(random.between(-99_999, 999_999));
}

function address(random: Random): string {
  const length = random.between(10, 40);
  return Array.from({ length }, () => random.pick(ADDRESS_CHARACTERS)).join('');
}

function phoneNumber(random: Random, nation: number): string {
  const local = [random.between(100, 999), random.between(100, 999), random.between(1000, 9999)];
  return [FIRST_COUNTRY_CODE + nation, ...local].join('-');
}
