import { describe } from 'vitest';
import { testCalls } from './cases.ts';

describe('to_char', () => {
  testCalls([
    ['to_char(numeric,text)', ['-1234.567', '9,999.99'], '-1,234.57'],
    ['to_char(numeric,text)', ['12', '9G999'], '    12'],
    ['to_char(numeric,text)', ['0.5', '99.99'], '   .50'],
    ['to_char(numeric,text)', ['0.5', '90.99'], '  0.50'],
    ['to_char(numeric,text)', ['7', 'FM0009'], '0007'],
    ['to_char(numeric,text)', ['1.50', 'FM99.999'], '1.5'],
    ['to_char(numeric,text)', ['0', 'FM9.9'], '0.'],
    ['to_char(numeric,text)', ['1234', '99.9'], ' ##.#'],
    ['to_char(numeric,text)', ['-5', '999PR'], '  <5>'],
    ['to_char(numeric,text)', ['-5', '999MI'], '  5-'],
    ['to_char(numeric,text)', ['5', 'S999'], '  +5'],
    ['to_char(numeric,text)', ['5', '999S'], '  5+'],
    ['to_char(numeric,text)', ['22', 'FM99th'], '22nd'],
    ['to_char(numeric,text)', ['1994', 'FMRN'], 'MCMXCIV'],
    ['to_char(numeric,text)', ['1.25', '9V99'], ' 125'],
    ['to_char(numeric,text)', ['0.00123', '9.9EEEE'], ' 1.2e-03'],
    ['to_char(numeric,text)', ['3', '"No. "9'], 'No.  3'],
    ['to_char(numeric,text)', ['1', '9.9.9'], 'ERROR 42601'],
    ['to_char(float8,text)', ['2.5', '9'], ' 2'],
    ['to_char(float8,text)', ['-0.001', '9.9'], ' -.0'],
  ]);
});

describe('to_number', () => {
  testCalls([
    ['to_number(text,text)', ['12,454.8-', '99G999D9S'], '-12454.8'],
    ['to_number(text,text)', ['$1,234.56', 'L9,999.9'], '1234.5'],
    ['to_number(text,text)', ['<5>', '9PR'], '-5'],
    ['to_number(text,text)', ['abc', '999'], 'ERROR 22P02'],
    ['to_number(text,text)', ['V', 'RN'], 'ERROR 0A000'],
  ]);
});
