import { z } from 'zod';

import { directoryFindings, organizationsWithoutOwner } from '../organizations/audit';
import { entryFindings, linkFindings } from './entries';
import { fileNotices } from '../media/audit';
import { lostGroupFindings } from '../organizations/lost-groups';
import { publicLinkNotices } from './public-links';
import { roleNotices } from '../editors/audit';
import { uncovered } from './uncovered';
import { undeclaredNotices } from './undeclared';
import { wallFindings } from '../row-security/audit';
import { assertPlatform } from '../../core/policy/permit';
import { currentReach } from '../../core/context/reach';
import { ownedTypes } from '../../core/plan/registry';
import type { AuditService } from '../../types';
import { parse, progressListener } from '../../core/api/input';
import { webhookNotices } from '../webhooks/notices';
import { isMedia } from '../../common/uids';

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
