import { Command } from 'commander';

import { runCommand } from './source';

/** The program as the command builds it, taken just before it would read its arguments. */
async function buildProgram() {
  const { parseAsync } = Command.prototype;
  const programs = [];
  Command.prototype.parseAsync = async function () {
    programs.push(this);
    return this;
  };
  try {
    await runCommand([]);
  } finally {
    Command.prototype.parseAsync = parseAsync;
  }
  return programs[0];
}

const describeFlag = ({ required, optional, variadic, short, argChoices, defaultValue }) => ({
  takes: `${required ? 'a value' : optional ? 'a value or none' : 'nothing'}${variadic ? ', or several' : ''}`,
  short,
  choices: argChoices,
  default: defaultValue,
});

function describeCommand(command) {
  const { registeredArguments: args, options } = command;
  const needed = [
    ...args.filter(({ required }) => required).map((argument) => `<${argument.name()}>`),
    ...options.filter(({ mandatory }) => mandatory).map(({ long }) => long),
  ];
  return {
    // One string, so that a further required argument or flag is a change and no addition.
    needs: needed.join(' '),
    arguments: Object.fromEntries(
      args.map((argument, index) => [index + 1, argument.name() + (argument.variadic ? '...' : '')])
    ),
    flags: Object.fromEntries(options.map((option) => [option.long, describeFlag(option)])),
  };
}

export async function describeCommands() {
  const { commands } = await buildProgram();
  return Object.fromEntries(
    commands.flatMap((command) =>
      [command.name(), ...command.aliases()].map((name) => [name, describeCommand(command)])
    )
  );
}
