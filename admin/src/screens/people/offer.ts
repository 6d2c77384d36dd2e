import { useEffect, useState } from 'react';

import type { Text } from '../../use-text';
import { messageOf, send, urlOf } from '../api';
import type { InvitationOffer } from '../types';

/**
 * Loads the invitation for a token. The token is sent in the body, to keep it out of the server's
 * request log.
 */
export function useOffer(token: string): { data?: InvitationOffer; error?: string } {
  const [answer, setAnswer] = useState<{ data?: InvitationOffer; error?: string }>({});
  useEffect(() => {
    send<InvitationOffer>('POST', urlOf('invitations/describe'), { token }).then(
      (data) => setAnswer({ data }),
      (error) => setAnswer({ error: messageOf(error) })
    );
  }, [token]);
  return answer;
}

/** The placeholder values for a message that mentions an organization, a group and a role. */
export const termsOf = (
  { organization, userGroup, role }: Pick<InvitationOffer, 'organization' | 'userGroup' | 'role'>,
  text: Text
): Record<string, string> => ({
  organization: organization?.name ?? '',
  group: userGroup.name ?? '',
  role: text(`members.role.${role}`),
});
