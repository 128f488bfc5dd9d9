export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

/** The words and colour for each value of one of the API's states. */
export type Looks<State extends string> = Record<State, { label: string; tone: Tone }>;

export function Badge({ label, tone }: { label: string; tone: Tone }) {
  return <span className={`badge ${tone}`}>{label}</span>;
}
