/** Past any of these, parsing stops with 54001. */
export const limits = {
  /** UTF-16 code units in one text. */
  length: 64 * 2 ** 20,
  /** Tokens in one statement. */
  tokens: 4_000_000,
  /** Brackets that are open at once. */
  brackets: 1000,
  /** Levels of a tree. It lets every later stage recurse over the tree without running out of stack. */
  depth: 500,
  /** The highest parameter number. */
  parameters: 1_000_000,
} as const;
