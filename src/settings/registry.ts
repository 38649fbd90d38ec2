import { compatibilitySettings } from './compatibility.ts';
import { connectionSettings } from './connection.ts';
import type { Setting } from './declaration.ts';
import { formatSettings } from './formats.ts';
import { planningSettings } from './planning.ts';
import { routineSettings } from './routines.ts';
import { transactionSettings } from './transactions.ts';
import { tuningSettings } from './tuning.ts';

/** In the order of SHOW ALL. */
export const allSettings: readonly Setting[] = [
  ...compatibilitySettings,
  ...connectionSettings,
  ...formatSettings,
  ...planningSettings,
  ...routineSettings,
  ...transactionSettings,
  ...tuningSettings,
].sort((left, right) => (left.name.toLowerCase() < right.name.toLowerCase() ? -1 : 1));

export const reportedSettings = allSettings.filter((setting) => setting.reported);

const settingsByName = new Map(allSettings.map((setting) => [setting.name.toLowerCase(), setting]));

export function findSetting(name: string): Setting | undefined {
  return settingsByName.get(name.toLowerCase());
}
