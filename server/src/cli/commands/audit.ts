import type { AuditReport, Finding, Uncovered } from '../../types';
import { type CommandDefinition, withApp } from '../common/command';
import { section } from '../common/organization';

function describe({ code, message, remedy, count, examples }: Finding): string {
  const more = count > examples.length ? `, and ${count - examples.length} more` : '';
  return `${code} (${count})\n  ${message}\n  Where: ${examples.join(', ')}${more}\n  Remedy: ${remedy}`;
}

export const describeUncovered = (uncovered: Uncovered[]): string[] =>
  uncovered.length > 0
    ? [
        section(
          'Not covered',
          uncovered.map(({ subject, reason }) => [subject, reason])
        ).trimStart(),
      ]
    : [];

export const describeAudit = ({ findings, notices, uncovered }: AuditReport): string =>
  [
    ...findings.map(describe),
    ...notices.map((notice) => `Notice: ${describe(notice)}`),
    ...describeUncovered(uncovered),
    findings.length === 0 ? 'No findings.' : `${findings.length} finding(s).`,
  ].join('\n\n');

export const audit: CommandDefinition = {
  name: 'audit',
  description: 'list gaps in the isolation and faults in the data; fails if there is one',

  async run({ onProgress }) {
    const result = await withApp(({ service }) => service('audit').run({ onProgress }));
    return { result, text: describeAudit(result), failed: result.findings.length > 0 };
  },
};
