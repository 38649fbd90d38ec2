import { describe } from 'vitest';
import { testCalls } from './cases.ts';

describe('on numerics', () => {
  testCalls([
    ['round(numeric,int4)', ['2.345', '2'], '2.35'],
    ['round(numeric,int4)', ['-1250', '-2'], '-1300'],
    ['round(numeric,int4)', ['1.5', '3'], '1.500'],
    ['trunc(numeric,int4)', ['-2.349', '2'], '-2.34'],
    ['floor(numeric)', ['-0.1'], '-1'],
    ['ceil(numeric)', ['-0.1'], '0'],
    ['trim_scale(numeric)', ['100.2500'], '100.25'],
    ['sqrt(numeric)', ['2'], '1.414213562373095'],
    ['sqrt(numeric)', ['0.0004'], '0.02000000000000000'],
    ['sqrt(numeric)', ['1e40'], '100000000000000000000'],
    ['sqrt(numeric)', ['-1'], 'ERROR 2201F'],
    ['exp(numeric)', ['1'], '2.7182818284590452'],
    ['exp(numeric)', ['-20.5'], '0.000000001250152866386743'],
    ['exp(numeric)', ['50'], '5184705528587072464087'],
    ['exp(numeric)', ['6000'], 'ERROR 22003'],
    ['ln(numeric)', ['2'], '0.6931471805599453'],
    ['ln(numeric)', ['1.000001'], '0.0000009999995000003333'],
    ['ln(numeric)', ['1e-30'], '-69.077552789821370520539743640531'],
    ['ln(numeric)', ['0'], 'ERROR 2201E'],
    ['log(numeric)', ['1000'], '3.0000000000000000'],
    ['log(numeric,numeric)', ['2', '1024'], '10.0000000000000000'],
    ['log(numeric,numeric)', ['1', '5'], 'ERROR 22012'],
    ['power(numeric,numeric)', ['1.05', '30'], '4.3219423751506620'],
    ['power(numeric,numeric)', ['-2', '-3'], '-0.1250000000000000'],
    ['power(numeric,numeric)', ['2', '0.5'], '1.4142135623730950'],
    ['power(numeric,numeric)', ['0', '0'], '1.0000000000000000'],
    ['power(numeric,numeric)', ['0', '-1'], 'ERROR 2201F'],
    ['power(numeric,numeric)', ['-8', '0.5'], 'ERROR 2201F'],
    ['power(numeric,numeric)', ['0.5', 'Infinity'], '0'],
    ['power(numeric,numeric)', ['10', '200000'], 'ERROR 22003'],
    ['factorial(int8)', ['21'], '51090942171709440000'],
    ['width_bucket(numeric,numeric,numeric,int4)', ['5', '0', '10', '4'], '3'],
    ['width_bucket(numeric,numeric,numeric,int4)', ['10', '0', '10', '4'], '5'],
    ['width_bucket(numeric,numeric,numeric,int4)', ['9', '10', '0', '4'], '1'],
    ['width_bucket(numeric,numeric,numeric,int4)', ['1', '2', '2', '4'], 'ERROR 2201G'],
  ]);
});

describe('on floats', () => {
  testCalls([
    ['round(float8)', ['2.5'], '2'],
    ['round(float8)', ['-3.5'], '-4'],
    ['exp(float8)', ['1'], '2.718281828459045'],
    ['exp(float8)', ['0.37'], '1.4477346146633245'],
    ['exp(float8)', ['710'], 'ERROR 22003'],
    ['exp(float8)', ['-800'], 'ERROR 22003'],
    ['ln(float8)', ['3'], '1.0986122886681098'],
    ['ln(float8)', ['1'], '0'],
    ['ln(float8)', ['-1'], 'ERROR 2201E'],
    ['power(float8,float8)', ['10', '-5'], '1e-05'],
    ['power(float8,float8)', ['1.1', '7.3'], '2.0052411193823754'],
    ['power(float8,float8)', ['-2', '3'], '-8'],
    ['power(float8,float8)', ['1', 'NaN'], '1'],
    ['power(float8,float8)', ['-1', '0.5'], 'ERROR 2201F'],
    ['sind(float8)', ['30'], '0.5'],
    ['sind(float8)', ['210'], '-0.5'],
    ['cosd(float8)', ['60'], '0.5'],
    ['cosd(float8)', ['90'], '0'],
    ['tand(float8)', ['135'], '-1'],
    ['tand(float8)', ['90'], 'Infinity'],
    ['acosd(float8)', ['-0.5'], '120'],
    ['acosd(float8)', ['2'], 'ERROR 22003'],
  ]);
});

describe('series', () => {
  testCalls([
    ['generate_series(int4,int4)', ['2147483646', '2147483647'], '2147483646,2147483647'],
    ['generate_series(int8,int8,int8)', ['5', '0', '-2'], '5,3,1'],
    ['generate_series(int8,int8,int8)', ['1', '2', '0'], 'ERROR 22023'],
    ['generate_series(numeric,numeric,numeric)', ['0', '1', '0.40'], '0,0.40,0.80'],
    ['generate_series(numeric,numeric,numeric)', ['0', 'Infinity', '1'], 'ERROR 22023'],
  ]);
});
