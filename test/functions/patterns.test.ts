import { describe, expect, test } from 'vitest';
import { call, testCalls } from './cases.ts';

describe('LIKE', () => {
  testCalls([
    ['textlike(text,text)', ['abcabc', '%b%c'], 't'],
    ['textlike(text,text)', ['a😀c', 'a_c'], 't'],
    ['textlike(text,text)', ['ab', 'a%%_'], 't'],
    ['textlike(text,text)', ['ab', 'ab_%'], 'f'],
    ['textlike(text,text)', ['5%', '5\\%'], 't'],
    ['textlike(text,text)', ['aba', 'ab%ba'], 'f'],
    ['textlike(text,text)', ['ab', 'a\\'], 'ERROR 22025'],
    ['textlike(text,text)', ['a', 'a\\'], 'f'],
    ['bpcharlike(bpchar,text)', ['a ', 'a'], 'f'],
    ['texticlike(text,text)', ['ÉA', 'é_'], 't'],
    ['like_escape(text,text)', ['a#%\\##', '#'], 'a\\%\\\\\\#'],
    ['like_escape(text,text)', ['a', '##'], 'ERROR 22025'],
  ]);
});

describe('regular expressions', () => {
  testCalls([
    ['substring(text,text)', ['abcd', 'a|ab|abc'], 'abc'],
    ['substring(text,text)', ['xy1234z', 'y*([0-9]{1,3})'], '123'],
    ['substring(text,text)', ['xy1234z', 'y*?([0-9]{1,3})'], '1'],
    ['substring(text,text)', ['ab', '(x)?b'], null],
    ['substring(text,text)', ['cat concat', '\\mc\\w+$'], 'concat'],
    ['substring(text,text)', ['a1 b2', '(?<=b)\\d'], '2'],
    ['substring(text,text)', ['ab ac', 'a(?!b).'], 'ac'],
    ['textregexeq(text,text)', ['abab', '^(ab)\\1$'], 't'],
    ['textregexeq(text,text)', ['abba', '^(..)\\1$'], 'f'],
    ['textregexeq(text,text)', ['a\nb', 'a.b'], 't'],
    ['textregexeq(text,text)', ['a\nb', '(?n)a.b'], 'f'],
    ['textregexeq(text,text)', ['a\nb', '(?n)^b'], 't'],
    ['textregexeq(text,text)', [']', '[]a]'], 't'],
    ['textregexeq(text,text)', ['a+', '***=a+'], 't'],
    ['textregexeq(text,text)', ['a', 'a{2,1}'], 'ERROR 2201B'],
    ['textregexeq(text,text)', ['a', '(a'], 'ERROR 2201B'],
    ['textregexeq(text,text)', ['a', '[z-a]'], 'ERROR 2201B'],
    ['textregexeq(text,text)', ['a', 'a**'], 'ERROR 2201B'],
    ['textregexeq(text,text)', ['a', '\\q'], 'ERROR 2201B'],
    ['texticregexeq(text,text)', ['É', '[é]'], 't'],
    [
      'regexp_replace(text,text,text,text)',
      ['weeknights', '(week|wee)(night|knights)', '\\2-\\1', ''],
      'knights-wee',
    ],
    ['regexp_replace(text,text,text,text)', ['abc', 'b*', 'X', 'g'], 'XaXXcX'],
    ['regexp_replace(text,text,text,text)', ['ab', '(a|b)*', '<\\1\\&>', ''], '<bab>'],
    ['regexp_replace(text,text,text,text)', ['a', 'a', 'b', 'z'], 'ERROR 22023'],
    ['regexp_replace(text,text,text,int4,int4)', ['aaaa', 'a', 'X', '2', '2'], 'aaXa'],
    ['regexp_count(text,text)', ['😀😀', ''], '3'],
    ['regexp_instr(text,text,int4,int4,int4)', ['😀ab ab', 'ab', '1', '2', '1'], '7'],
    ['regexp_substr(text,text,int4)', ['ab', '.', '0'], 'ERROR 22023'],
    ['regexp_like(text,text,text)', ['a', 'a', 'g'], 'ERROR 22023'],
    ['regexp_split_to_table(text,text)', ['a b  c', '\\s*'], 'a,b,c'],
    ['similar_to_escape(text)', ['a%(b|c)_[%].'], '^(?:a.*(?:b|c).[%]\\.)$'],
    ['substring(text,text,text)', ['foobar', '%#"o_b#"%', '#'], 'oob'],
  ]);
});

describe('patterns that defeat backtracking', () => {
  const text = 'a'.repeat(20_000);

  test('LIKE with many wildcards', () => {
    expect(call('textlike(text,text)', text, '%a'.repeat(60) + '%b')).toBe('f');
  });

  test('nested repeats', () => {
    expect(call('textregexeq(text,text)', text + '!', '^(a+)+$')).toBe('f');
  });

  test('nested counts are refused', () => {
    expect(() => call('textregexeq(text,text)', 'a', '((a{255}){255}){255}')).toThrow(
      'too complex',
    );
  });
});
