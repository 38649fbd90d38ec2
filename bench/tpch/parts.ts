// The rows of part and partsupp.
import type { RowWriter } from '../data/row-writer.ts';
import { SUPPLIERS_PER_PART } from './cardinalities.ts';
import { COLORS, CONTAINERS, PART_TYPES } from './domains.ts';
import { retailPrice, supplierOfPart } from './formulas.ts';
import type { Source } from './source.ts';

export function writeParts(row: RowWriter, { random, counts, comments }: Source): void {
  for (let key = 1; key <= counts.parts; key++) {
    const manufacturer = random.between(1, 5);
    row.integer(key);
    row.text(random.distinct(5, () => random.pick(COLORS)).join(' '));
    row.text(`Manufacturer#${manufacturer}`);
    row.text(`Brand#${manufacturer}${random.between(1, 5)}`);
    row.text(random.pick(PART_TYPES));
    row.integer(random.between(1, 50));
    row.text(random.pick(CONTAINERS));
    row.hundredths(retailPrice(key));
    row.text(comments.cut(random, 5, 22));
    row.endRow();
  }
}

export function writePartSuppliers(row: RowWriter, { random, counts, comments }: Source): void {
  for (let part = 1; part <= counts.parts; part++) {
    for (let index = 0; index < SUPPLIERS_PER_PART; index++) {
      row.integer(part);
      row.integer(supplierOfPart(part, index, counts.suppliers));
      row.integer(random.between(1, 9999));
      row.hundredths(random.between(100, 100_000));
      row.text(comments.cut(random, 49, 198));
      row.endRow();
    }
  }
}
