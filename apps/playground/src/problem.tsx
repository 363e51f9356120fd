import { CarawayError } from '@caraway/client';

/** An error, with its code, its place and its hint when it has them. */
export function Problem({ title, error }: { title: string; error: unknown }) {
  const { code, position, hint } = error instanceof CarawayError ? error : ({} as Partial<CarawayError>);
  return (
    <div className="problem" role="alert">
      <strong>
        {title}
        {position && ` at line ${position.line}, column ${position.column}`}
      </strong>
      {code && <code>{code}</code>}
      <p>{error instanceof Error ? error.message : String(error)}</p>
      {hint && <p className="muted">{hint}</p>}
    </div>
  );
}
