import { SqlError } from '../errors/sql-error.ts';
import { sessionAuthorization } from './connection.ts';
import { type Setting, textSetting } from './declaration.ts';
import { findSetting, reportedSettings } from './registry.ts';

/** Never changed in place, so that a transaction starts, commits and rolls back for free. */
type Values = ReadonlyMap<Setting, string>;

/** The settings at a savepoint. */
export interface SettingsMark {
  readonly current: Values;
  readonly lasting: Values;
  readonly hadSavepoint: boolean;
}

/** A name of the user's own has a prefix, and any but ours. */
const CUSTOM_NAME = /^(?!midas\.)[\p{L}_][\p{L}\d_$]*(\.[\p{L}_][\p{L}\d_$]*)+$/iu;

function unrecognized(name: string): SqlError {
  return new SqlError('undefinedObject', `unrecognized configuration parameter "${name}"`);
}

/** One session's settings. Changes commit and roll back with its transactions. */
export class Settings {
  /** What RESET goes back to. */
  private readonly startup: Values;
  private committed: Values;
  /** What a commit keeps: `current` without SET LOCAL. */
  private lasting: Values;
  private current: Values;
  private reported: Values | undefined;
  private readonly custom = new Map<string, Setting>();
  private queryStarted = false;
  private hasSavepoint = false;

  constructor(
    private readonly user: string,
    requested: Iterable<readonly [string, string]>,
  ) {
    this.committed = this.lasting = this.current = new Map([[sessionAuthorization, user]]);
    this.startup = this.current;
    for (const [name, text] of requested) this.change(this.findOrCreate(name), text);
    this.commit();
    this.startup = this.current;
  }

  /** A different object whenever any value may differ, for those who keep what they derive. */
  get version(): object {
    return this.current;
  }

  find(name: string): Setting | undefined {
    return findSetting(name) ?? this.custom.get(name.toLowerCase());
  }

  named(name: string): Setting {
    const setting = this.find(name);
    if (!setting) throw unrecognized(name);
    return setting;
  }

  findOrCreate(name: string): Setting {
    if (this.find(name) || !CUSTOM_NAME.test(name)) return this.named(name);
    const setting = textSetting({ name, description: '', initial: '' });
    this.custom.set(name.toLowerCase(), setting);
    return setting;
  }

  show(setting: Setting): string {
    return this.current.get(setting) ?? this.fallback(setting);
  }

  get<T>(setting: Setting<T>): T {
    return setting.read(this.show(setting));
  }

  /** No text resets the setting. A local change ends with the transaction. */
  change(setting: Setting, text: string | undefined, local = false): void {
    const { user, queryStarted, hasSavepoint } = this;
    const wanted = text ?? this.startup.get(setting) ?? this.fallback(setting);
    const current = this.show(setting);
    const value = setting.check(wanted, { current, user, queryStarted, hasSavepoint });
    const hasLocalChanges = this.current !== this.lasting;
    this.current = new Map(this.current).set(setting, value);
    if (local || setting.startsFrom) return;
    this.lasting = hasLocalChanges ? new Map(this.lasting).set(setting, value) : this.current;
  }

  /** For a routine's SET clause. Gives what ends it, which leaves a plain SET of meanwhile alone. */
  override(setting: Setting, text: string): () => void {
    const [before, lasting] = [this.current, this.lasting.get(setting)];
    const earlier = this.show(setting);
    this.change(setting, text, true);
    const during = this.current;
    return () => {
      if (this.current === during) this.current = before;
      else if (this.lasting.get(setting) === lasting)
        this.current = new Map(this.current).set(setting, earlier);
    };
  }

  resetAll(): void {
    const reset = (values: Values): Values => {
      const kept = [...values].filter(([each]) => each.survivesResetAll || each.startsFrom);
      return new Map([...this.startup, ...kept]);
    };
    this.current = reset(this.current);
    this.lasting = reset(this.lasting);
  }

  /** From now on the transaction's mode is fixed. */
  noteFirstQuery(): void {
    this.queryStarted = true;
  }

  mark(): SettingsMark {
    const { current, lasting, hasSavepoint: hadSavepoint } = this;
    this.hasSavepoint = true;
    return { current, lasting, hadSavepoint };
  }

  rollBackTo({ current, lasting }: SettingsMark): void {
    this.current = current;
    this.lasting = lasting;
  }

  /** The changes since the mark stay, but for that of `scoped`. */
  release({ current, hadSavepoint }: SettingsMark, scoped: Setting): void {
    const earlier = current.get(scoped) ?? this.fallback(scoped);
    if (earlier !== this.show(scoped)) this.current = new Map(this.current).set(scoped, earlier);
    this.hasSavepoint = hadSavepoint;
  }

  commit(): void {
    this.committed = this.lasting;
    this.rollback();
  }

  rollback(): void {
    this.current = this.lasting = this.committed;
    this.queryStarted = this.hasSavepoint = false;
  }

  /** The names and values that the client has yet to be told. */
  takeReports(): [string, string][] {
    const earlier = this.reported;
    if (earlier === this.current) return [];
    this.reported = this.current;
    return reportedSettings
      .filter(
        (setting) => !earlier || (earlier.get(setting) ?? setting.initial) !== this.show(setting),
      )
      .map((setting) => [setting.name, this.show(setting)]);
  }

  private fallback({ startsFrom, initial }: Setting): string {
    return (startsFrom && this.committed.get(startsFrom)) ?? initial;
  }
}
