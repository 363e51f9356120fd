/** What the page remembers outside the database. A browser that refuses to store it only loses the convenience. */
type Preference = 'text' | 'sampled';

export function recall(key: Preference): string | undefined {
  try {
    return localStorage.getItem(`caraway-playground:${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: Preference, value: string): void {
  try {
    localStorage.setItem(`caraway-playground:${key}`, value);
  } catch (error) {
    console.warn('The playground could not save its state', error);
  }
}
