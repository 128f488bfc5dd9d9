// Prints docs/settings.md from the description in src/settings.ts.
import { format } from 'prettier';
import { SETTINGS } from '../dist/src/settings.js';

const INTRODUCTION = `# Settings

<!-- Made by \`npm run generate:settings\` from the *.settings.ts files in src/. -->

Settings are environment variables, and an empty one counts as unset. \`flightcast serve\` checks them all before it
starts. Another command checks those of the parts that it uses. A refusal names every wrong value, and has exit code 2.
An unknown name that starts with \`FLIGHTCAST_\` gets a warning.`;

const row = ({ name, default: fallback, expected, meaning }) =>
  `| \`${name}\` | ${fallback} | ${expected} | ${meaning} |`;

const sections = Object.entries(SETTINGS).map(([heading, descriptions]) =>
  [
    `## ${heading}\n`,
    '| Variable | Default | Must be | Meaning |',
    '| - | - | - | - |',
    ...descriptions.flatMap(({ settings }) => settings.map(row)),
  ].join('\n'),
);

process.stdout.write(await format([INTRODUCTION, ...sections].join('\n\n'), { parser: 'markdown' }));
