import { z } from 'zod';

import { directoryFindings, organizationsWithoutOwner } from '../../isolation/audit/directory';
import { entryFindings, linkFindings } from '../../isolation/audit/entries';
import { fileNotices } from '../../isolation/audit/files';
import { lostGroupFindings } from '../../isolation/audit/lost-groups';
import { publicLinkNotices } from '../../isolation/audit/public-links';
import { roleNotices } from '../../isolation/audit/roles';
import { uncovered } from '../../isolation/audit/uncovered';
import { undeclaredNotices } from '../../isolation/audit/undeclared';
import { wallFindings } from '../../isolation/audit/wall';
import { assertPlatform } from '../../isolation/caller/permit';
import { currentReach } from '../../isolation/caller/reach';
import { ownedTypes } from '../../isolation/schema/registry';
import { isMedia } from '../../rules/archive/models';
import type { AuditService } from '../../types';
import { parse, progressListener } from '../input';
import { webhookNotices } from '../webhooks/notices';

const runInput = z.object({ onProgress: progressListener });

export const audit: AuditService = {
  async run(input = {}) {
    assertPlatform(await currentReach(), 'run the audit');
    const { onProgress } = parse(runInput, input);
    const findings = await directoryFindings();
    for (const type of ownedTypes()) findings.push(...(await entryFindings(type, onProgress)));
    findings.push(...(await linkFindings()), ...(await wallFindings()));
    findings.push(...(await lostGroupFindings()));
    const notices = [
      ...undeclaredNotices(),
      ...publicLinkNotices(),
      ...(await organizationsWithoutOwner()),
      ...(await roleNotices()),
      ...(await fileNotices()),
      ...(await webhookNotices()),
    ];
    return { findings, notices, uncovered: uncovered() };
  },

  async ownedTypes() {
    assertPlatform(await currentReach(), 'list the owned types');
    return ownedTypes().map(({ uid, path, level, ...type }) => ({
      uid,
      path: [...path],
      scoped: true,
      level,
      public: type.public,
      ...(type.library && !isMedia(uid) && { library: true }),
      ...(type.inherit && { inherit: true }),
      ...(type.submissions && { submissions: true }),
    }));
  },
};
