// Loaded before `flightcast` with `--import`. In place of running a command, it prints all that Commander was told.
import { createRequire } from 'node:module';

const { Command } = createRequire(process.argv[1])('commander');

/** An alias gets entries of its own, so a command that is renamed and keeps its old name loses nothing. */
function* entriesOf(command, name) {
  yield [name, { default: command._defaultCommandName ?? undefined }];
  for (const [index, argument] of command.registeredArguments.entries()) {
    const { required, variadic, argChoices, defaultValue } = argument;
    yield [`${name} <${index + 1}>`, { required, variadic, enum: argChoices, default: defaultValue }];
  }
  for (const option of command.options) {
    const { mandatory, variadic, argChoices, defaultValue } = option;
    const type = option.required || option.optional ? 'value' : 'switch';
    for (const flag of [option.long, option.short].filter(Boolean)) {
      yield [
        `${name} ${flag}`,
        { type, required: mandatory, variadic, enum: argChoices, default: defaultValue },
      ];
    }
  }
  for (const child of command.commands) {
    for (const word of [child.name(), ...child.aliases()]) yield* entriesOf(child, `${name} ${word}`);
  }
}

Command.prototype.parseAsync = async function () {
  const withoutFalse = (key, value) => (value === false && key !== 'default' ? undefined : value);
  console.log(JSON.stringify(Object.fromEntries(entriesOf(this, this.name())), withoutFalse));
};
