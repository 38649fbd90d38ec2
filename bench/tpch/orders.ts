// The rows of orders and lineitem, made together because an order sums up its lines.
import type { RowWriter } from '../data/row-writer.ts';
import { SUPPLIERS_PER_PART } from './cardinalities.ts';
import { INSTRUCTIONS, PRIORITIES, SHIP_MODES } from './domains.ts';
import { orderKey, retailPrice, supplierOfPart } from './formulas.ts';
import { numberedName, type Source } from './source.ts';

const MILLISECONDS_PER_DAY = 86_400_000;
const FIRST_DATE = Date.parse('1992-01-01');

/** Every date in the data. A day is an index into it. */
const DATES = Array.from(
  { length: (Date.parse('1999-01-01') - FIRST_DATE) / MILLISECONDS_PER_DAY },
  (_, day) => new Date(FIRST_DATE + day * MILLISECONDS_PER_DAY).toISOString().slice(0, 10),
);
const TODAY = DATES.indexOf('1995-06-17');
const MOST_DAYS_TO_SHIP = 121;
const MOST_DAYS_IN_TRANSIT = 30;
const LAST_ORDER_DAY = DATES.length - 1 - MOST_DAYS_TO_SHIP - MOST_DAYS_IN_TRANSIT;

/** Money and rates are in hundredths. */
interface Line {
  readonly part: number;
  readonly quantity: number;
  readonly price: number;
  readonly discount: number;
  readonly tax: number;
  readonly shipDay: number;
  readonly commitDay: number;
  readonly receiptDay: number;
}

interface Order {
  readonly key: number;
  readonly day: number;
  readonly lines: readonly Line[];
}

export function writeOrders(orderRow: RowWriter, lineRow: RowWriter, source: Source): void {
  for (let position = 1; position <= source.counts.orders; position++) {
    const order = drawOrder(source, orderKey(position));
    writeOrder(orderRow, source, order);
    order.lines.forEach((line, index) => writeLine(lineRow, source, order.key, index + 1, line));
  }
}

function drawOrder(source: Source, key: number): Order {
  const day = source.random.between(0, LAST_ORDER_DAY);
  const lines: Line[] = [];
  for (let left = source.random.between(1, 7); left > 0; left--) lines.push(drawLine(source, day));
  return { key, day, lines };
}

function drawLine({ random, counts }: Source, orderDay: number): Line {
  const part = random.between(1, counts.parts);
  const quantity = random.between(1, 50);
  const shipDay = orderDay + random.between(1, MOST_DAYS_TO_SHIP);
  return {
    part,
    quantity,
    price: quantity * retailPrice(part),
    discount: random.between(0, 10),
    tax: random.between(0, 8),
    shipDay,
    commitDay: orderDay + random.between(30, 90),
    receiptDay: shipDay + random.between(1, MOST_DAYS_IN_TRANSIT),
  };
}

/** Every third customer never orders. */
function drawCustomer({ random, counts }: Source): number {
  for (;;) {
    const key = random.between(1, counts.customers);
    if (key % 3 !== 0) return key;
  }
}

const isOpen = (line: Line): boolean => line.shipDay > TODAY;

function orderStatus(lines: readonly Line[]): string {
  if (lines.every(isOpen)) return 'O';
  return lines.some(isOpen) ? 'P' : 'F';
}

function totalPrice(lines: readonly Line[]): number {
  let total = 0;
  for (const { price, discount, tax } of lines) total += price * (100 - discount) * (100 + tax);
  return Math.round(total / 10_000);
}

function writeOrder(row: RowWriter, source: Source, { key, day, lines }: Order): void {
  const { random, counts, comments } = source;
  row.integer(key);
  row.integer(drawCustomer(source));
  row.text(orderStatus(lines));
  row.hundredths(totalPrice(lines));
  row.text(DATES[day]);
  row.text(random.pick(PRIORITIES));
  row.text(numberedName('Clerk', random.between(1, counts.clerks)));
  row.integer(0);
  row.text(comments.cut(random, 19, 78));
  row.endRow();
}

function writeLine(row: RowWriter, source: Source, key: number, number: number, line: Line): void {
  const { random, counts, comments } = source;
  const supplierIndex = random.between(0, SUPPLIERS_PER_PART - 1);
  row.integer(key);
  row.integer(line.part);
  row.integer(supplierOfPart(line.part, supplierIndex, counts.suppliers));
  row.integer(number);
  row.integer(line.quantity);
  row.hundredths(line.price);
  row.hundredths(line.discount);
  row.hundredths(line.tax);
  row.text(line.receiptDay > TODAY ? 'N' : random.pick(['A', 'R']));
  row.text(isOpen(line) ? 'O' : 'F');
  row.text(DATES[line.shipDay]);
  row.text(DATES[line.commitDay]);
  row.text(DATES[line.receiptDay]);
  row.text(random.pick(INSTRUCTIONS));
  row.text(random.pick(SHIP_MODES));
  row.text(comments.cut(random, 10, 43));
  row.endRow();
}
