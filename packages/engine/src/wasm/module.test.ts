import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Arena } from '../memory/arena.ts';
import { Runtime } from '../memory/runtime.ts';
import { callHost, element, FunctionBuilder, f64, i8x16, i32, i64, routine, v128 } from './index.ts';

const runtime = new Runtime(1 << 24);

function constantFunction(value) {
  const code = new FunctionBuilder([], value.type);
  code.return(value);
  return runtime.compile(code.finish())();
}

describe('the module encoder', () => {
  it('encodes every constant', () => {
    const integer64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
    const property = fc.property(fc.integer(), integer64, fc.double(), (small, large, float) => {
      expect(constantFunction(i32.const(small))()).toBe(small);
      expect(constantFunction(i64.const(large))()).toBe(large);
      expect(constantFunction(f64.const(float))()).toBe(float);
    });
    fc.assert(property, { seed: 1 });
  });

  it('branches out of nested loops and conditions', () => {
    const firstFactor = routine(['i32'], 'i32', (code, product) => {
      const found = code.local('i32');
      code.for(2, 100, (a, done) => {
        code.for(2, 100, (b) => {
          code.if(i32.eq(i32.mul(a, b), product), () => {
            found.set(a);
            code.branch(done);
          });
        });
      });
      code.return(found);
    });
    expect([91, 97, 30].map((product) => runtime.load(firstFactor)(product))).toEqual([7, 0, 2]);
  });

  it('links the routines that a function calls, and those that they call', () => {
    const double = routine(['i32'], 'i32', (code, x) => code.return(i32.add(x, x)));
    const quadruple = routine(['i32'], 'i32', (code, x) => code.return(double(double(x))));
    expect(constantFunction(i32.add(quadruple(3), double(5)))()).toBe(22);
  });

  it('reads the linear memory with SIMD', () => {
    const commas = routine(['i32'], 'i32', (code, address) => {
      code.return(i8x16.bitmask(i8x16.eq(v128.load(element(address, 1, 16)), i8x16.splat(0x2c))));
    });
    const address = new Arena(runtime).copyIn(new TextEncoder().encode(`${'x'.repeat(16)}a,b,cdefghijklm,`));
    expect(runtime.load(commas)(address)).toBe(0b1000_0000_0000_1010);
  });

  it('passes an exception from the host through generated code', () => {
    const callback = new Arena(runtime).callback((argument) => {
      throw new RangeError(`got ${argument}`);
    });
    expect(constantFunction(callHost(callback, -1))).toThrow('got 4294967295');
  });

  it('compiles equal code once', () => {
    expect(constantFunction(i32.const(7))).toBe(constantFunction(i32.const(7)));
    expect(constantFunction(i32.const(7))).not.toBe(constantFunction(i32.const(8)));
  });

  it('compiles the functions that wait as one module, however many have waited', () => {
    const modules = vi.spyOn(WebAssembly, 'Module');
    const waiting = Array.from({ length: 40 }, (_, index) => {
      const code = new FunctionBuilder([], 'i32');
      code.return(1000 + index);
      return runtime.compile(code.finish());
    });
    expect(waiting.slice(30).map((compiled) => compiled()() - 1030)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(modules).toHaveBeenCalledTimes(1);
    expect(waiting[0]()()).toBe(1000);
    modules.mockRestore();
  });

  it('reuses the variables of brief scopes, but not hoisted ones', () => {
    const code = new FunctionBuilder([], 'i32');
    const sum = code.local('i32');
    for (let term = 1; term <= 100; term++) {
      code.briefly(() =>
        code.increment(
          sum,
          i32.add(
            code.let(i32.const(term)),
            code.hoist(() => code.let(i32.const(1))),
          ),
        ),
      );
    }
    code.return(sum);
    const definition = code.finish();
    expect(definition.locals).toHaveLength(102);
    expect(runtime.compile(definition)()()).toBe(5150);
  });
});
