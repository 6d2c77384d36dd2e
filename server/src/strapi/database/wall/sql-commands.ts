/** Comments, strings with and without escapes, quoted names, and dollar-quoted bodies. */
const QUOTED =
  /--.*|\/\*[^]*?\*\/|\be'[^]*?(?<!\\)(?:\\\\)*'|'[^']*'|"[^"]*"|(?<![\w$])(\$(?:[a-z_]\w*)?\$)[^]*?\1/gi;

/** The statements in a text of PostgreSQL's SQL, in lower case and without what is quoted. */
export const commandsIn = (text: string): string[] =>
  text
    .replace(QUOTED, ' ')
    .toLowerCase()
    .split(';')
    .map((command) => command.trim())
    .filter((command) => command !== '');

export const begins = (command = ''): boolean => /^(begin|start)\b/.test(command);

/** Ends a transaction, or takes it back to a savepoint. What was set for it may be gone then. */
export const unwinds = (command: string): boolean => /^(commit|end|abort|rollback)\b/.test(command);

const ends = (command: string): boolean =>
  unwinds(command) && !/\b(to|and\s+chain)\b/.test(command);

/** Whether a text begins a transaction that it does not end. */
export const leavesOpen = (commands: string[]): boolean =>
  commands.reduce((isOpen, command) => begins(command) || (isOpen && !ends(command)), false);

/** Touches no rows, and has to work in any state of a transaction. */
export const controls = (command: string): boolean =>
  begins(command) || unwinds(command) || /^(savepoint|release|set\s+transaction)\b/.test(command);

export const maySetRole = (command: string): boolean =>
  /^(reset|set\s+(\w+\s+)?role)\b|\bset_config\b/.test(command);

export const changesTable = (command: string): boolean =>
  /^((alter|drop)\s+table|do)\b/.test(command);
