import { CarawayError } from '@caraway/client';

interface ProblemProps {
  title: string;
  error: unknown;
  /** False when the SQL that failed is not what the user wrote, so its lines would mean nothing. */
  showsPlace?: boolean;
}

/** An error, with its code, its place and its hint when it has them. */
export function Problem({ title, error, showsPlace = true }: ProblemProps) {
  const { code, position, hint } = error instanceof CarawayError ? error : ({} as Partial<CarawayError>);
  return (
    <div className="problem" role="alert">
      <strong>
        {title}
        {showsPlace && position && ` at line ${position.line}, column ${position.column}`}
      </strong>
      {code && <code>{code}</code>}
      <p>{error instanceof Error ? error.message : String(error)}</p>
      {hint && <p className="muted">{hint}</p>}
    </div>
  );
}
