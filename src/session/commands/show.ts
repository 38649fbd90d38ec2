import type { VariableShowStmt } from 'libpg-query';
import { allSettings } from '../../settings/registry.ts';
import type { Command } from '../command.ts';
import type { Session } from '../session.ts';
import { computedColumn, textRows } from '../text-rows.ts';

export function showCommand({ name = '' }: VariableShowStmt, session: Session): Command {
  if (name.toLowerCase() === 'all') return showAllCommand(session);
  const { settings, services } = session;
  const setting = settings.named(name);
  return {
    columns: [computedColumn(setting.name)],
    run: () => textRows([[settings.show(setting)]], 'SHOW', services.budget),
  };
}

function showAllCommand({ settings, services }: Session): Command {
  return {
    columns: ['name', 'setting', 'description'].map((name) => computedColumn(name)),
    run() {
      const rows = allSettings.map((each) => [each.name, settings.show(each), each.description]);
      return textRows(rows, 'SHOW', services.budget);
    },
  };
}
