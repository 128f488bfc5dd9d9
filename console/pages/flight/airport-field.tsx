import { keepPreviousData } from '@tanstack/react-query';
import { useCombobox } from 'downshift';
import { api, ONCE } from '../../api/client';
import { useMay } from '../../app/session';
import { useFieldProblem } from '../../ui/form';

const SUGGESTIONS = 6;

interface AirportFieldProps {
  label: string;
  name: string;
  value: string;
  required: boolean;
  onChange: (value: string) => void;
}

/** Suggests airports by code, city or name. What is typed is sent as it stands unless one is chosen. */
export function AirportField({ label, name, value, required, onChange }: AirportFieldProps) {
  const search = value.trim();
  const enabled = useMay('read') && search !== '';
  const found = api.useQuery(
    'get',
    '/v1/airports',
    { params: { query: { search, limit: SUGGESTIONS } } },
    { ...ONCE, enabled, placeholderData: keepPreviousData },
  );
  const airports = (enabled && found.data?.items) || [];
  const combobox = useCombobox({
    items: airports,
    inputValue: value,
    selectedItem: null,
    itemToString: (airport) => airport?.code ?? '',
    onSelectedItemChange: ({ selectedItem }) => selectedItem && onChange(selectedItem.code),
  });
  const problem = useFieldProblem(name);
  const named = airports.find(({ code, icao }) => [code, icao].includes(search.toUpperCase()));
  const hint =
    enabled && found.data?.total === 0
      ? 'No airport matches'
      : enabled || !search
        ? 'Code, city or name'
        : 'Code';

  return (
    <div className="field">
      <label {...combobox.getLabelProps()}>{label}</label>
      <input
        {...combobox.getInputProps({
          name,
          required,
          // Downshift's own change event comes a render late, which moves the caret.
          onChange: (event) => onChange(event.currentTarget.value),
          'aria-describedby': `${name}-note`,
          'aria-invalid': problem ? true : undefined,
        })}
      />
      <small id={`${name}-note`} className={problem && 'problem'}>
        {problem ?? named?.name ?? hint}
      </small>
      <ul className="suggestions" {...combobox.getMenuProps()}>
        {combobox.isOpen &&
          airports.map((airport, index) => (
            <li key={airport.code} {...combobox.getItemProps({ item: airport, index })}>
              <b>{airport.code}</b> {airport.city}
              <small>{airport.name}</small>
            </li>
          ))}
      </ul>
    </div>
  );
}
