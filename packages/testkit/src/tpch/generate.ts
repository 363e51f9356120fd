import { join } from 'node:path';
import { CsvFile } from '../csv-file.ts';
import { Random, range } from '../random.ts';
import * as domains from './domains.ts';
import { commentSource } from './text.ts';

const headers = {
  region: 'r_ regionkey name comment',
  nation: 'n_ nationkey name regionkey comment',
  supplier: 's_ suppkey name address nationkey phone acctbal comment',
  customer: 'c_ custkey name address nationkey phone acctbal mktsegment comment',
  part: 'p_ partkey name mfgr brand type size container retailprice comment',
  partsupp: 'ps_ partkey suppkey availqty supplycost comment',
  orders: 'o_ orderkey custkey orderstatus totalprice orderdate orderpriority clerk shippriority comment',
  lineitem: `l_ orderkey partkey suppkey linenumber quantity extendedprice discount tax returnflag linestatus shipdate
    commitdate receiptdate shipinstruct shipmode comment`,
};
type Files = Record<keyof typeof headers, CsvFile>;

/** Days are counted from the first of these. */
const dates = range(1, 2557).map((day) => domains.isoDate(1992, 1, day));
const today = dates.indexOf('1995-06-17');
const lastOrderDay = dates.length - 1 - 151;
const addressCharacters = [...'0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ, '];

function money(cents: number): string {
  const size = Math.abs(cents);
  return `${cents < 0 ? '-' : ''}${Math.floor(size / 100)}.${size % 100 < 10 ? '0' : ''}${size % 100}`;
}

function numbered(prefix: string, key: number): string {
  return `${prefix}#${String(key).padStart(9, '0')}`;
}

function retailPrice(part: number): number {
  return 90_000 + (Math.floor(part / 10) % 20_001) + 100 * (part % 1000);
}

/** The rules of the specification's clause 4.2.3. The random streams are ours, so the rows differ from dbgen's. */
class Generator {
  private readonly comment: ReturnType<typeof commentSource>;

  constructor(
    private readonly files: Files,
    private readonly scale: number,
    private readonly random: Random,
  ) {
    this.comment = commentSource(random, Math.min(1 << 25, Math.max(1 << 20, this.scaled(1 << 25))));
  }

  run(): void {
    const { files, comment } = this;
    for (const [key, name] of domains.regions.entries()) files.region.add(key, name, comment(31, 115));
    for (const [key, { name, region }] of domains.nations.entries())
      files.nation.add(key, name, region, comment(31, 114));
    this.addSuppliers();
    for (let key = 1; key <= this.scaled(150_000); key++) {
      files.customer.add(key, ...this.account('Customer', key), this.random.pick(domains.segments), comment(29, 116));
    }
    for (let key = 1; key <= this.scaled(200_000); key++) this.addPart(key);
    // Of every 32 order keys only the first 8 are used.
    for (let index = 1; index <= this.scaled(1_500_000); index++) this.addOrder((index >> 3) * 32 + (index & 7));
  }

  private scaled(count: number): number {
    return Math.max(1, Math.round(count * this.scale));
  }

  private account(prefix: string, key: number): (string | number)[] {
    const { random } = this;
    const address = Array.from({ length: random.integer(10, 40) }, () => random.pick(addressCharacters)).join('');
    const nation = random.integer(0, 24);
    const phone = [nation + 10, random.integer(100, 999), random.integer(100, 999), random.integer(1000, 9999)];
    return [numbered(prefix, key), address, nation, phone.join('-'), money(random.integer(-99_999, 999_999))];
  }

  private addSuppliers(): void {
    const keys = range(1, this.scaled(10_000));
    const reviewed = this.random.sample(keys, 2 * this.scaled(5));
    for (const key of keys) {
      const review = reviewed.indexOf(key);
      const text = this.comment(25, 100);
      const comment = review < 0 ? text : this.withReview(text, review % 2 === 0 ? 'Complaints' : 'Recommends');
      this.files.supplier.add(key, ...this.account('Supplier', key), comment);
    }
  }

  private withReview(text: string, verdict: string): string {
    const review = `Customer ${this.comment(0, text.length - 19)}${verdict}`;
    const start = this.random.integer(0, text.length - review.length);
    return text.slice(0, start) + review + text.slice(start + review.length);
  }

  /** One of a part's four suppliers. */
  private supplierOf(part: number, index: number): number {
    const count = this.scaled(10_000);
    return ((part + index * (Math.floor(count / 4) + Math.floor((part - 1) / count))) % count) + 1;
  }

  private addPart(key: number): void {
    const { files, random, comment } = this;
    const brand = random.pick(domains.brands);
    files.part.add(
      key,
      random.sample(domains.colors, 5).join(' '),
      `Manufacturer#${brand.at(-2)}`,
      brand,
      random.pick(domains.partTypes),
      random.integer(1, 50),
      random.pick(domains.containers),
      money(retailPrice(key)),
      comment(5, 22),
    );
    for (let index = 0; index < 4; index++) {
      const cost = money(random.integer(100, 100_000));
      files.partsupp.add(key, this.supplierOf(key, index), random.integer(1, 9999), cost, comment(49, 198));
    }
  }

  private addOrder(key: number): void {
    const { random } = this;
    const day = random.integer(0, lastOrderDay);
    const lines = range(1, random.integer(1, 7)).map((line) => this.addLine(key, line, day));
    const open = lines.filter((line) => line.open).length;
    // Every third customer has no orders.
    const buyer = random.integer(0, Math.ceil((this.scaled(150_000) * 2) / 3) - 1);
    this.files.orders.add(
      key,
      buyer + (buyer >> 1) + 1,
      open === 0 ? 'F' : open === lines.length ? 'O' : 'P',
      money(lines.reduce((total, line) => total + line.charge, 0)),
      dates[day],
      random.pick(domains.priorities),
      numbered('Clerk', random.integer(1, Math.max(1000, this.scaled(1000)))),
      0,
      this.comment(19, 78),
    );
  }

  private addLine(order: number, line: number, orderDay: number): { open: boolean; charge: number } {
    const { random } = this;
    const part = random.integer(1, this.scaled(200_000));
    const quantity = random.integer(1, 50);
    const price = quantity * retailPrice(part);
    const discount = random.integer(0, 10);
    const tax = random.integer(0, 8);
    const shipped = orderDay + random.integer(1, 121);
    const received = shipped + random.integer(1, 30);
    const open = shipped > today;
    this.files.lineitem.add(
      order,
      part,
      this.supplierOf(part, random.integer(0, 3)),
      line,
      quantity,
      money(price),
      money(discount),
      money(tax),
      received > today ? 'N' : random.chance(0.5) ? 'R' : 'A',
      open ? 'O' : 'F',
      dates[shipped],
      dates[orderDay + random.integer(30, 90)],
      dates[received],
      random.pick(domains.instructions),
      random.pick(domains.shipModes),
      this.comment(10, 43),
    );
    return { open, charge: Math.floor((Math.floor((price * (100 - discount)) / 100) * (100 + tax)) / 100) };
  }
}

/** Writes the eight TPC-H tables into `folder` as CSV files with headers. Scale 1 has 6 million line items. */
export function generateTpch(folder: string, scale: number, seed = 1): void {
  const files = Object.fromEntries(
    Object.entries(headers).map(([table, header]) => {
      const [prefix, ...columns] = header.split(/\s+/);
      return [table, new CsvFile(join(folder, `${table}.csv`), columns.map((name) => prefix + name).join(','))];
    }),
  ) as Files;
  new Generator(files, scale, new Random(seed)).run();
  for (const file of Object.values(files)) file.close();
}
