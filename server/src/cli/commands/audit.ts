import type { Finding } from '../../types';
import { type CommandDefinition, withApp } from '../command';

function describe({ code, message, remedy, count, examples }: Finding): string {
  const more = count > examples.length ? `, and ${count - examples.length} more` : '';
  return `${code} (${count})\n  ${message}\n  Where: ${examples.join(', ')}${more}\n  Remedy: ${remedy}`;
}

export const audit: CommandDefinition = {
  name: 'audit',
  description: 'list gaps in the isolation and faults in the data; fails if there is one',

  async run({ onProgress }) {
    const result = await withApp(({ service }) => service('audit').run({ onProgress }));
    const { findings, notices } = result;
    const text = [
      ...findings.map(describe),
      ...notices.map((notice) => `Notice: ${describe(notice)}`),
      findings.length === 0 ? 'No findings.' : `${findings.length} finding(s).`,
    ].join('\n\n');
    return { result, text, failed: findings.length > 0 };
  },
};
