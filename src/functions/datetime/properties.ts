/** For what depends on the session's time zone or on the transaction's start. */
export const STABLE = { volatility: 'stable' } as const;
