const COUNT = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const LARGE_COUNT = new Intl.NumberFormat('en', { notation: 'scientific' });
const TIME = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

export function countText(count: number): string {
  return (count < 1e12 ? COUNT : LARGE_COUNT).format(count);
}

export function timeText(milliseconds: number): string {
  return `${(milliseconds < 1e9 ? TIME : LARGE_COUNT).format(milliseconds)} ms`;
}

export function percent(part: number, whole: number): string {
  return `${((100 * part) / whole).toFixed(2)}%`;
}
