import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Interrupt } from './interrupt.ts';
import { Queue } from './queue.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const outcome = (promise) =>
  promise.then(
    () => 'ran',
    (error) => error.code,
  );

test('calls run one at a time in order, past a failure', async () => {
  const queue = new Queue();
  const log = [];
  for (const delay of [30, 20, 10]) {
    void outcome(queue.run(() => sleep(delay).then(() => Promise.reject({ code: log.push(delay) }))));
  }
  await vi.runAllTimersAsync();
  expect(log).toEqual([30, 20, 10]);
});

test('a waiting call leaves at its time limit, without running', async () => {
  const queue = new Queue();
  const work = vi.fn();
  void queue.run(() => sleep(1000));
  const waiting = outcome(queue.run(work, new Interrupt({ timeout: 10 })));
  const next = outcome(queue.run(async () => {}));
  await vi.advanceTimersByTimeAsync(10);
  expect(await waiting).toBe('57014');
  await vi.runAllTimersAsync();
  expect(await next).toBe('ran');
  expect(work).not.toHaveBeenCalled();
});

test.each([
  ['idle', 0, '55P03'],
  ['busy', 100_000, 'ran'],
])('a call behind a long transaction that is %s', async (_state, busyFor, expected) => {
  const [outer, inner] = [new Queue(), new Queue()];
  const endWatch = outer.failWhenStalled(inner);
  void outer.run(() => sleep(100_000).then(endWatch));
  void inner.run(() => sleep(busyFor));
  const waiting = outcome(outer.run(async () => {}));
  await vi.runAllTimersAsync();
  expect(await waiting).toBe(expected);
});
