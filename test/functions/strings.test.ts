import { describe } from 'vitest';
import { testCalls } from './cases.ts';

describe('text', () => {
  testCalls([
    ['length(text)', ['a😀é'], '3'],
    ['length(bpchar)', ['ab  '], '2'],
    ['substring(text,int4,int4)', ['a😀cde', '2', '2'], '😀c'],
    ['substring(text,int4,int4)', ['abcde', '-1', '4'], 'ab'],
    ['substring(text,int4,int4)', ['abc', '-5', '2'], ''],
    ['substring(text,int4,int4)', ['abc', '2', '2147483647'], 'bc'],
    ['substring(text,int4,int4)', ['abc', '1', '-1'], 'ERROR 22011'],
    ['strpos(text,text)', ['😀😀x', 'x'], '3'],
    ['overlay(text,text,int4,int4)', ['abcdef', '😀', '2', '3'], 'a😀ef'],
    ['right(text,int4)', ['a😀c', '2'], '😀c'],
    ['right(text,int4)', ['abc', '-1'], 'bc'],
    ['btrim(text,text)', ['😀x😁😀', '😀'], 'x😁'],
    ['split_part(text,text,int4)', ['a-b-c', '-', '-1'], 'c'],
    ['lpad(text,int4,text)', ['ab', '5', '😀y'], '😀y😀ab'],
    ['lpad(text,int4,text)', ['abc', '2', 'x'], 'ab'],
    ['repeat(text,int4)', ['abc', '2000000000'], 'ERROR 54000'],
    ['replace(text,text,text)', ['aXa', 'a', '$&'], '$&X$&'],
    ['translate(text,text,text)', ['a😀bc', '😀cb', '12'], 'a12'],
    ['upper(text)', ['straße'], 'STRAßE'],
    ['lower(text)', ['ΟΔΟΣ'], 'οδοσ'],
    ['initcap(text)', ["éLAN o'neil 2nd"], "Élan O'Neil 2nd"],
    ['chr(int4)', ['128512'], '😀'],
    ['chr(int4)', ['0'], 'ERROR 54000'],
    ['chr(int4)', ['55296'], 'ERROR 54000'],
    ['unistr(text)', ['\\00e9\\+01F600\\\\'], 'é😀\\'],
    ['unistr(text)', ['\\D83D'], 'ERROR 42601'],
  ]);
});

describe('composing', () => {
  testCalls([
    [
      'concat(any)',
      [
        ['bool', 't'],
        ['int4', null],
        ['numeric', '1.50'],
      ],
      't1.50',
    ],
    ['concat_ws(text,any)', ['-', ['int4', '1'], ['text', null], ['text', 'x']], '1-x'],
    ['textanycat(text,anynonarray)', ['is ', ['bool', 't']], 'is true'],
    ['format(text,any)', ['%I.%I', ['text', 'user'], ['text', 'a"b']], '"user"."a""b"'],
    ['format(text,any)', ['%L %L', ['text', "it's \\"], ['int4', null]], "E'it''s \\\\' NULL"],
    ['format(text,any)', ['%2$-4s|%1$*1$s%%', ['int4', '3'], ['text', 'x']], 'x   |  3%'],
    ['format(text,any)', ['%s %s', ['int4', '1']], 'ERROR 22023'],
    ['format(text,any)', ['%d', ['int4', '1']], 'ERROR 22023'],
    ['format(text,any)', ['%I', ['text', null]], 'ERROR 22004'],
  ]);
});

describe('bytes', () => {
  testCalls([
    ['byteacat(bytea,bytea)', ['\\x00ff', 'a'], '\\x00ff61'],
    ['substr(bytea,int4,int4)', ['\\x00ff10', '2', '5'], '\\xff10'],
    ['set_bit(bytea,int8,int4)', ['\\x0000', '9', '1'], '\\x0002'],
    ['set_bit(bytea,int8,int4)', ['\\x00', '8', '1'], 'ERROR 2202E'],
    ['encode(bytea,text)', ['\\x00ff5c', 'escape'], '\\000\\377\\\\'],
    ['encode(bytea,text)', ['\\x00ff', 'base64'], 'AP8='],
    ['encode(bytea,text)', ['a', 'rot13'], 'ERROR 22023'],
    ['decode(text,text)', ['AP8=', 'base64'], '\\x00ff'],
    ['decode(text,text)', ['AP8', 'base64'], 'ERROR 22023'],
    ['convert_from(bytea,name)', ['\\xc3a9', 'UTF8'], 'é'],
    ['convert_from(bytea,name)', ['\\xc3', 'UTF8'], 'ERROR 22021'],
    ['convert_from(bytea,name)', ['\\xe9', 'latin1'], 'é'],
    ['md5(text)', ['é'], '66ddcd97cfdeabb2f6fb8a999b4bc76f'],
  ]);
});
