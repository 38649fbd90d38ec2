import { describe } from 'vitest';
import { testCalls } from './cases.ts';

describe('integers', () => {
  testCalls([
    ['int2pl(int2,int2)', ['32767', '1'], 'ERROR 22003'],
    ['int4mul(int4,int4)', ['65536', '32768'], 'ERROR 22003'],
    ['int4mul(int4,int4)', ['-65536', '32768'], '-2147483648'],
    ['int4mul(int4,int4)', ['0', '-5'], '0'],
    ['int4div(int4,int4)', ['-7', '2'], '-3'],
    ['int4div(int4,int4)', ['1', '0'], 'ERROR 22012'],
    ['int4div(int4,int4)', ['-2147483648', '-1'], 'ERROR 22003'],
    ['int4mod(int4,int4)', ['-7', '2'], '-1'],
    ['int4mod(int4,int4)', ['-2147483648', '-1'], '0'],
    ['int8um(int8)', ['-9223372036854775808'], 'ERROR 22003'],
    ['int48mul(int4,int8)', ['2147483647', '4'], '8589934588'],
    ['int2shl(int2,int4)', ['1', '15'], '-32768'],
    ['int8shl(int8,int4)', ['3', '65'], '6'],
    ['to_hex(int8)', ['-2'], 'fffffffffffffffe'],
    ['gcd(int4,int4)', ['-12', '18'], '6'],
    ['gcd(int4,int4)', ['-2147483648', '0'], 'ERROR 22003'],
  ]);
});

describe('floats', () => {
  testCalls([
    ['float8mul(float8,float8)', ['1e300', '1e300'], 'ERROR 22003'],
    ['float8mul(float8,float8)', ['1e-300', '1e-300'], 'ERROR 22003'],
    ['float8mul(float8,float8)', ['Infinity', '0'], 'NaN'],
    ['float8div(float8,float8)', ['1', '0'], 'ERROR 22012'],
    ['float8div(float8,float8)', ['NaN', '0'], 'NaN'],
    ['float8div(float8,float8)', ['1', 'Infinity'], '0'],
    ['float4pl(float4,float4)', ['0.1', '0.2'], '0.3'],
    ['float4pl(float4,float4)', ['3e38', '3e38'], 'ERROR 22003'],
  ]);
});

describe('numerics', () => {
  testCalls([
    ['numeric_add(numeric,numeric)', ['1.50', '-1.5'], '0.00'],
    ['numeric_add(numeric,numeric)', ['Infinity', '-Infinity'], 'NaN'],
    ['numeric_add(numeric,numeric)', ['9e131071', '9e131071'], 'ERROR 22003'],
    ['numeric_mul(numeric,numeric)', ['1.50', '0.030'], '0.04500'],
    ['numeric_mul(numeric,numeric)', ['Infinity', '0'], 'NaN'],
    ['numeric_div(numeric,numeric)', ['1', '3'], '0.33333333333333333333'],
    ['numeric_div(numeric,numeric)', ['2', '3'], '0.66666666666666666667'],
    ['numeric_div(numeric,numeric)', ['10', '4'], '2.5000000000000000'],
    ['numeric_div(numeric,numeric)', ['0', '7'], '0.00000000000000000000'],
    ['numeric_div(numeric,numeric)', ['123456789.12', '0.007'], '17636684160.00000000'],
    ['numeric_div(numeric,numeric)', ['-1', '30000'], '-0.000033333333333333333333'],
    ['numeric_div(numeric,numeric)', ['1', '0.0'], 'ERROR 22012'],
    ['numeric_div(numeric,numeric)', ['1', 'Infinity'], '0'],
    ['numeric_div(numeric,numeric)', ['NaN', '0'], 'NaN'],
    ['numeric_mod(numeric,numeric)', ['-7.5', '2'], '-1.5'],
    ['numeric_mod(numeric,numeric)', ['3.10', 'Infinity'], '3.10'],
    ['div(numeric,numeric)', ['-9.9', '2'], '-4'],
  ]);
});

describe('casts', () => {
  testCalls([
    ['int4(numeric)', ['2.5'], '3'],
    ['int4(numeric)', ['-2.5'], '-3'],
    ['int4(numeric)', ['2147483647.5'], 'ERROR 22003'],
    ['int4(numeric)', ['NaN'], 'ERROR 0A000'],
    ['int4(float8)', ['2.5'], '2'],
    ['int4(float8)', ['3.5'], '4'],
    ['int4(float8)', ['-0.2'], '0'],
    ['int4(float8)', ['NaN'], 'ERROR 22003'],
    ['int8(float8)', ['9223372036854775807'], 'ERROR 22003'],
    ['numeric(float8)', ['0.1'], '0.1'],
    ['numeric(float8)', ['1e20'], '100000000000000000000'],
    ['numeric(float8)', ['-Infinity'], '-Infinity'],
    ['numeric(float4)', ['1234565'], '1234560'],
    ['float4(float8)', ['1e39'], 'ERROR 22003'],
    ['float4(float8)', ['1e-50'], 'ERROR 22003'],
    ['float4(int8)', ['9007199791611905'], '9.0072e+15'],
    ['float8(numeric)', ['1e400'], 'ERROR 22003'],
    ['oid(int4)', ['-1'], '4294967295'],
    ['text(bool)', ['t'], 'true'],
    ['text(bpchar)', [' a  '], ' a'],
  ]);
});
