import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Arena } from './arena.ts';
import { BLOCK_SLACK, Heap, ZERO_BYTES } from './heap.ts';
import { Region } from './region.ts';
import { Runtime } from './runtime.ts';

const MEBIBYTE = 1 << 20;

describe('Heap', () => {
  it('keeps blocks apart, and is whole again once they are freed', () => {
    const steps = fc.array(fc.record({ size: fc.nat(200_000), victim: fc.option(fc.nat()) }), { maxLength: 60 });
    const property = fc.property(steps, (history) => {
      const heap = new Heap(16 * MEBIBYTE);
      const live = [];
      for (const { size, victim } of history) {
        const start = heap.allocate(size);
        const end = start + size + BLOCK_SLACK;
        expect(start).toBeGreaterThanOrEqual(ZERO_BYTES);
        expect(end).toBeLessThanOrEqual(heap.bytes.length);
        expect(live.filter((block) => block.start < end && start < block.end)).toEqual([]);
        live.push({ start, end });
        if (victim !== null) heap.free(live.splice(victim % live.length, 1)[0].start);
      }
      for (const { start } of live) heap.free(start);
      expect(heap.used).toBe(0);
      expect(heap.allocate(15 * MEBIBYTE)).toBe(ZERO_BYTES);
    });
    fc.assert(property, { seed: 1 });
  });

  it('evicts before it refuses, and refuses with 53200', () => {
    const heap = new Heap(4 * MEBIBYTE);
    const cached = [heap.allocate(MEBIBYTE), heap.allocate(MEBIBYTE), heap.allocate(MEBIBYTE)];
    heap.onPressure(() => cached.length > 0 && (heap.free(cached.pop()) ?? true));
    heap.allocate(2 * MEBIBYTE);
    expect(cached).toHaveLength(1);
    expect(() => heap.allocate(3 * MEBIBYTE)).toThrow(expect.objectContaining({ code: '53200' }));
    expect(heap.bytes.length).toBeLessThanOrEqual(4 * MEBIBYTE);
  });
});

describe('Arena', () => {
  it('releases its children, also one that was released and used again', () => {
    const runtime = new Runtime(16 * MEBIBYTE);
    const parent = new Arena(runtime);
    const child = parent.child().child();
    child.allocate(100);
    child.release();
    child.allocate(300);
    expect(parent.size).toBe(300);
    parent.release();
    expect([parent.size, runtime.heap.used]).toEqual([0, 0]);
  });
});

describe('Region', () => {
  it('gives pieces that do not overlap, of any size', () => {
    const arena = new Arena(new Runtime(16 * MEBIBYTE));
    const region = new Region(arena);
    const sizes = [5, 0, 20_000, 7, 3 * MEBIBYTE, 1];
    const pieces = sizes.map((size) => [region.allocate(size), size]);
    for (const [index, [start, size]] of pieces.entries()) arena.heap.bytes.fill(index, start, start + size);
    for (const [index, [start, size]] of pieces.entries()) {
      expect(arena.heap.bytes.subarray(start, start + size).every((byte) => byte === index)).toBe(true);
    }
  });
});
