import { type ChangeEvent, type ReactNode, useId } from 'react';
import { useBoard } from '../board/context.ts';
import { type AggregateName, aggregates, type Measure } from '../model/measure.ts';
import type { SourceColumn } from '../model/source.ts';
import { type GroupedView, groupsBy, type SqlView, type View } from '../model/tile.ts';
import { Choice, Input } from './fields.tsx';
import { measureWith } from './views.ts';

interface FieldsProps<Edited> {
  view: Edited;
  onChange(view: View): void;
}

/** The settings that belong to the view's kind. */
export function ViewFields({ view, onChange }: FieldsProps<View>): ReactNode {
  switch (view.kind) {
    case 'figure':
      return (
        <>
          <MeasureFields measure={view.measure} onChange={(measure) => onChange({ ...view, measure })} />
          <Input
            label="Unit"
            value={view.unit ?? ''}
            onChange={({ target }) => onChange({ ...view, unit: target.value })}
          />
        </>
      );
    case 'series':
    case 'histogram':
    case 'ranking':
      return <GroupedFields view={view} onChange={onChange} />;
    case 'rows':
      return null;
    case 'sql':
      return <SqlFields view={view} onChange={onChange} />;
  }
}

interface ColumnChoiceProps {
  label: string;
  value: string;
  accepts(column: SourceColumn): boolean;
  onChange(column: string): void;
}

function ColumnChoice({ accepts, ...rest }: ColumnChoiceProps) {
  const { columns } = useBoard().source;
  return <Choice {...rest} options={columns.filter(accepts).map(({ name }) => [name, name])} />;
}

function MeasureFields({ measure, onChange }: { measure: Measure; onChange(measure: Measure): void }) {
  const { source } = useBoard();
  const { accepts } = aggregates[measure.aggregate];
  const possible = (Object.keys(aggregates) as AggregateName[]).filter((name) => measureWith(name, source, measure));
  return (
    <div className="field-row">
      <Choice
        label="Measure"
        value={measure.aggregate}
        options={possible.map((name) => [name, aggregates[name].label])}
        onChange={(name) => onChange(measureWith(name, source, measure) ?? measure)}
      />
      {accepts && (
        <ColumnChoice
          label="Of"
          value={measure.column ?? ''}
          accepts={accepts}
          onChange={(column) => onChange({ ...measure, column })}
        />
      )}
    </div>
  );
}

function GroupedFields({ view, onChange }: FieldsProps<GroupedView>) {
  const { kind, measure } = view;
  const axisEnd = (end: 'low' | 'high') => ({
    type: 'number',
    step: 'any',
    placeholder: 'Automatic',
    defaultValue: view[end],
    onChange: ({ target }: ChangeEvent<HTMLInputElement>) =>
      onChange({ ...view, [end]: target.value === '' ? undefined : target.valueAsNumber }),
  });
  return (
    <>
      <ColumnChoice
        label="Group by"
        value={view.column}
        accepts={groupsBy[kind]}
        onChange={(column) => onChange({ kind, column, measure })}
      />
      <MeasureFields measure={measure} onChange={(measure) => onChange({ ...view, measure })} />
      {kind === 'histogram' && (
        <div key={view.column} className="field-row">
          <Input label="Axis from" {...axisEnd('low')} />
          <Input label="Axis to" min={view.low} {...axisEnd('high')} />
        </div>
      )}
    </>
  );
}

const displays = [
  ['chart', 'Chart'],
  ['table', 'Table'],
] as const;

function SqlFields({ view, onChange }: FieldsProps<SqlView>) {
  const id = useId();
  return (
    <>
      <div className="field">
        <label htmlFor={id}>SQL</label>
        <textarea
          id={id}
          required
          rows={7}
          spellCheck={false}
          autoCapitalize="off"
          aria-describedby={`${id}-hint`}
          value={view.text}
          onChange={({ target }) => onChange({ ...view, text: target.value })}
        />
        <p id={`${id}-hint`}>
          Read from <code>filtered</code> to follow the filters, or from any table.
        </p>
      </div>
      <Choice
        label="Show as"
        value={view.display}
        options={displays}
        onChange={(display) => onChange({ ...view, display })}
      />
    </>
  );
}
