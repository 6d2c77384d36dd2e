import type { CommandDefinition } from '../common/command';
import { adopt } from './adopt';
import { audit } from './audit';
import { detach } from './detach';
import { exportCommand } from './export';
import { importCommand } from './import';
import { init } from './init';
import { move } from './move';
import { purge } from './purge';
import { repair } from './repair';
import { verify } from './verify';

export const commands: CommandDefinition[] = [
  init,
  audit,
  verify,
  adopt,
  move,
  repair,
  exportCommand,
  importCommand,
  purge,
  detach,
];
