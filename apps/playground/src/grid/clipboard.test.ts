import { expect, test } from 'vitest';
import { tabSeparated } from './clipboard.ts';

test('text that a spreadsheet would run or split stays text, and numbers stay numbers', () => {
  const columns = [
    { name: '=name', type: 'VARCHAR' },
    { name: 'paid', type: 'DECIMAL(9,2)' },
  ];
  const rows = [
    [' =1+1', '-1.50'],
    ['a\t=2', null],
    ['"＠x"', '0.00'],
    ['＠x', '2.00'],
  ];
  expect(tabSeparated({ columns, rows }, { withNames: true }).split('\n')).toEqual([
    "'=name\tpaid",
    "' =1+1\t-1.50",
    '"a\t=2"\t',
    '"""＠x"""\t0.00',
    "'＠x\t2.00",
  ]);
});
