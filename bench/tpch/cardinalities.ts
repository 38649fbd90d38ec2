export const SUPPLIERS_PER_PART = 4;

export interface Cardinalities {
  readonly suppliers: number;
  readonly parts: number;
  readonly customers: number;
  readonly orders: number;
  readonly clerks: number;
}

export function cardinalities(scale: number): Cardinalities {
  const scaled = (base: number, least = 1) => Math.max(least, Math.round(base * scale));
  return {
    suppliers: scaled(10_000, SUPPLIERS_PER_PART),
    parts: scaled(200_000),
    customers: scaled(150_000),
    orders: scaled(1_500_000),
    clerks: scaled(1000, 1000),
  };
}
