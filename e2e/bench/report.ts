export const mebibyte = 2 ** 20;

export function printRow(label: string, ...cells: (string | number)[]): void {
  const texts = cells.map((cell) => (typeof cell === 'number' ? cell.toFixed(cell < 100 ? 1 : 0) : cell));
  console.log(label.padEnd(44) + texts.map((text) => text.padStart(11)).join(''));
}

export function printHeading(title: string, ...columns: string[]): void {
  console.log();
  printRow(title, ...columns);
}

/** Two figures, and the second as a multiple of the first. */
export function pair(first: number, second: number): (string | number)[] {
  return [first, second, `${(second / first).toFixed(2)}×`];
}

/** A wrong answer or an error fails the run. A slow time does not. */
export function printFault(label: string, fault: string): void {
  console.log(`${label}: ${fault}`);
  process.exitCode = 1;
}
