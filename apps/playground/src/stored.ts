import { useSyncExternalStore } from 'react';

/** A value kept in localStorage, outside the database so that a restore leaves it alone. Other windows follow it. */
export class Stored<T> {
  /** False while the browser refuses to keep the value, which then lasts only as long as the page. */
  isSaved = true;
  readonly #key: string;
  readonly #listeners = new Set<() => void>();
  #value: T;

  constructor(name: string, initial: T, isValid: (value: unknown) => boolean) {
    this.#key = `caraway-playground:${name}`;
    const read = (): T => {
      try {
        const value = JSON.parse(localStorage.getItem(this.#key) ?? '');
        return isValid(value) ? value : initial;
      } catch {
        return initial;
      }
    };
    this.#value = read();
    window.addEventListener('storage', ({ key }) => key === this.#key && this.#change(read()));
  }

  readonly get = (): T => this.#value;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  set(value: T): void {
    try {
      localStorage.setItem(this.#key, JSON.stringify(value));
      this.isSaved = true;
    } catch {
      this.isSaved = false;
    }
    this.#change(value);
  }

  #change(value: T): void {
    this.#value = value;
    for (const listener of this.#listeners) listener();
  }
}

export const useStored = <T>(stored: Stored<T>): T => useSyncExternalStore(stored.subscribe, stored.get);
