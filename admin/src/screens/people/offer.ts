import { useEffect, useState } from 'react';

import type { Text } from '../../use-text';
import { messageOf, send, urlOf } from '../api';
import type { InvitationOffer } from '../types';

/** What a token invites to. It goes in a body, so that the server's log does not get it again. */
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

/** The values of a text that names an organization, a group and a role. */
export const termsOf = (
  { organization, userGroup, role }: Pick<InvitationOffer, 'organization' | 'userGroup' | 'role'>,
  text: Text
): Record<string, string> => ({
  organization: organization?.name ?? '',
  group: userGroup.name ?? '',
  role: text(`members.role.${role}`),
});
