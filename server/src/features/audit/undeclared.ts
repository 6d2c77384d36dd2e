import { finding } from '../../core/api/finding';
import { platformTypes } from '../../core/plan/registry';
import { howToDeclare } from '../../core/policy/platform-types';
import type { Finding } from '../../types';

export const undeclaredNotices = (): Finding[] =>
  platformTypes().flatMap((uid) =>
    finding(
      'TYPE_NOT_DECLARED',
      uid,
      [uid],
      `${uid} does not say whether it is scoped. All tenants read the same entries, and only the platform can change them.`,
      howToDeclare(uid)
    )
  );
