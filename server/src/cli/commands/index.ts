import type { CommandDefinition } from '../command';
import { adopt } from './adopt';
import { audit } from './audit';
import { move } from './move';
import { repair } from './repair';
import { verify } from './verify';

export const commands: CommandDefinition[] = [audit, verify, adopt, move, repair];
