export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

export function rounded(value: number, digits = 0): string {
  return String(Number(value.toFixed(digits)));
}

export function duration(minutes: number): string {
  const whole = Math.round(Math.abs(minutes));
  if (whole < 90) return `${whole} min`;
  return `${Math.floor(whole / 60)} h${whole % 60 ? ` ${whole % 60} min` : ''}`;
}

export function lateBy(minutes: number): string {
  return minutes > 0 ? `${duration(minutes)} late` : 'on time';
}

export function clock(hour: number): string {
  const minutes = Math.round(hour * 60);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, '0')).join(':');
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
