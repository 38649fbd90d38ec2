/**
 * What clients ask about the server, and the settings that drivers and dumps set as a matter of
 * course. Each of those takes just the values under which Midas behaves as PostgreSQL would.
 */
import { POSTGRESQL_VERSION } from '../functions/session-information.ts';
import {
  booleanSetting,
  choiceSetting,
  fixedSetting,
  type Setting,
  supportingOnly,
  textSetting,
} from './declaration.ts';

export const MAX_CONNECTIONS = 1000;

const [MAJOR, MINOR] = POSTGRESQL_VERSION.split('.').map(Number);
const LOCALE = 'C.UTF-8';

function fact(name: string, initial: string, description: string): Setting {
  return fixedSetting({ name, initial, description });
}

function reportedFact(name: string, initial: string, description: string): Setting {
  return fixedSetting({ name, initial, description, reported: true });
}

function localeSetting(name: string, description: string): Setting {
  const setting = textSetting({ name, description, initial: LOCALE });
  return supportingOnly([LOCALE, 'C.utf8', 'C', 'POSIX'], setting);
}

export const compatibilitySettings: readonly Setting[] = [
  reportedFact(
    'server_version',
    POSTGRESQL_VERSION,
    'The version of PostgreSQL that Midas behaves as.',
  ),
  reportedFact('server_encoding', 'UTF8', 'The encoding of stored text.'),
  reportedFact('integer_datetimes', 'on', 'Whether binary times are integers.'),
  reportedFact('is_superuser', 'on', 'Whether the user is a superuser.'),
  reportedFact('in_hot_standby', 'off', 'Whether the server is a standby.'),
  fact('server_version_num', String(MAJOR * 10_000 + MINOR), 'server_version as a number.'),
  fact('max_connections', String(MAX_CONNECTIONS), 'The most connections at one time.'),
  fact('max_identifier_length', '63', 'The length, in bytes, to which names are cut.'),
  fact('lc_collate', LOCALE, 'The locale that orders text.'),
  fact('lc_ctype', LOCALE, 'The locale that classifies characters.'),
  localeSetting('lc_messages', 'The language of messages.'),
  localeSetting('lc_monetary', 'The locale of amounts of money.'),
  localeSetting('lc_numeric', 'The locale of formatted numbers.'),
  localeSetting('lc_time', 'The locale of formatted dates and times.'),
  supportingOnly(
    ['on'],
    booleanSetting({
      name: 'standard_conforming_strings',
      description: 'Whether a backslash in an ordinary string is just a backslash.',
      initial: 'on',
      reported: true,
    }),
  ),
  supportingOnly(
    [''],
    textSetting({
      name: 'default_tablespace',
      description: 'Where new tables go; Midas has no tablespaces.',
      initial: '',
    }),
  ),
  supportingOnly(
    ['heap'],
    textSetting({
      name: 'default_table_access_method',
      description: 'The kind of new tables; Midas has one kind.',
      initial: 'heap',
    }),
  ),
  supportingOnly(
    ['off'],
    booleanSetting({
      name: 'default_with_oids',
      description: 'Whether the rows of new tables have OIDs.',
      initial: 'off',
    }),
  ),
  // The rest govern things that Midas doesn't have, so that every value holds.
  booleanSetting({
    name: 'escape_string_warning',
    description: 'Warns of backslashes when standard_conforming_strings is off.',
    initial: 'on',
  }),
  booleanSetting({
    name: 'check_function_bodies',
    description: 'Checks the body of a function when it is created.',
    initial: 'on',
  }),
  booleanSetting({
    name: 'row_security',
    description: 'Applies row security policies, instead of failing on them.',
    initial: 'on',
  }),
  booleanSetting({
    name: 'synchronize_seqscans',
    description: 'Allows a scan to start in the middle of its table.',
    initial: 'on',
  }),
  booleanSetting({ name: 'jit', description: 'Allows compilation with LLVM.', initial: 'off' }),
  choiceSetting({
    name: 'xmloption',
    description: 'Whether XML text is read as a document or as content.',
    initial: 'content',
    choices: ['content', 'document'],
  }),
];
