import type { CommandDefinition } from '../command';
import { adopt } from './adopt';
import { audit } from './audit';
import { move } from './move';
import { repair } from './repair';

export const commands: CommandDefinition[] = [audit, adopt, move, repair];
