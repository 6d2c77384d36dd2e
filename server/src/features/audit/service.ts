import { z } from 'zod';

import { isMedia } from '../../common/uids';
import { installedFeatures } from '../../core/api/feature';
import { parse, progressListener } from '../../core/api/input';
import { currentAccess } from '../../core/context/current-access';
import { scopedTypes } from '../../core/plan/registry';
import { assertPlatform } from '../../core/policy/authorize';
import type { AuditService, Finding } from '../../types';
import { entryFindings, linkFindings } from './entries';
import { publicLinkNotices } from './public-links';
import { uncovered } from './uncovered';
import { undeclaredNotices } from './undeclared';

const runInput = z.object({ onProgress: progressListener });

async function fromFeatures(kind: 'findings' | 'notices'): Promise<Finding[]> {
  const found: Finding[] = [];
  for (const feature of installedFeatures.all()) found.push(...((await feature[kind]?.()) ?? []));
  return found;
}

export const audit: AuditService = {
  async run(input = {}) {
    assertPlatform(await currentAccess(), 'run the audit');
    const { onProgress } = parse(runInput, input);
    const findings = await fromFeatures('findings');
    for (const type of scopedTypes()) findings.push(...(await entryFindings(type, onProgress)));
    findings.push(...(await linkFindings()));
    const notices = [
      ...undeclaredNotices(),
      ...publicLinkNotices(),
      ...(await fromFeatures('notices')),
    ];
    return { findings, notices, uncovered: uncovered() };
  },

  async ownedTypes() {
    assertPlatform(await currentAccess(), 'list the owned types');
    return scopedTypes().map(({ uid, path, level, ...type }) => ({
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
