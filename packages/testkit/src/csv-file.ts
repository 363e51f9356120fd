import { closeSync, openSync, writeSync } from 'node:fs';

/** Writes generated rows to a CSV file in bounded memory. Fields must hold no quotes or line ends. */
export class CsvFile {
  private readonly descriptor: number;
  private pending: string;

  constructor(path: string, header: string) {
    this.descriptor = openSync(path, 'w');
    this.pending = `${header}\n`;
  }

  add(...fields: (string | number)[]): void {
    let separator = '';
    for (const field of fields) {
      this.pending += separator + (typeof field === 'string' && field.includes(',') ? `"${field}"` : field);
      separator = ',';
    }
    this.pending += '\n';
    if (this.pending.length > 1 << 16) this.flush();
  }

  close(): void {
    this.flush();
    closeSync(this.descriptor);
  }

  private flush(): void {
    writeSync(this.descriptor, this.pending);
    this.pending = '';
  }
}
