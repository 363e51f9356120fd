import { type ComponentProps, useId } from 'react';

interface ChoiceProps<Option extends string> {
  label: string;
  value: Option;
  options: readonly (readonly [value: Option, label: string])[];
  onChange(value: Option): void;
}

export function Choice<Option extends string>({ label, value, options, onChange }: ChoiceProps<Option>) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} value={value} onChange={({ target }) => onChange(target.value as Option)}>
        {/* A saved tile can name a column that is gone. */}
        {!options.some(([option]) => option === value) && <option disabled>{value}</option>}
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

export function Input({ label, ...rest }: { label: string } & ComponentProps<'input'>) {
  return (
    <label className="field">
      {label}
      <input {...rest} />
    </label>
  );
}
