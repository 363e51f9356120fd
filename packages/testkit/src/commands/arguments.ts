/** Ends a command whose arguments make no sense. */
export function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

export function positiveNumber(text: string | undefined, option: string): number | undefined {
  if (text === undefined) return undefined;
  return Number(text) > 0 ? Number(text) : refuse(`${option} takes a positive number, not "${text}"`);
}
