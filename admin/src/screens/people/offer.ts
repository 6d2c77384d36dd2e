import { useEffect, useState } from 'react';

import { type Text, useText } from '../../use-text';
import { messageOf, send, urlOf } from '../api';
import type { InvitationOffer } from '../types';

/** Asks a route about a token, which is sent in the body to keep it out of the request log. */
export function useAboutToken<Data>(
  route: 'describe' | 'joined',
  token: string
): { data?: Data; error?: string } {
  const text = useText();
  const [answer, setAnswer] = useState<{ data?: Data; error?: unknown }>({});
  useEffect(() => {
    send<Data>('POST', urlOf(`invitations/${route}`), { token }).then(
      (data) => setAnswer({ data }),
      (error) => setAnswer({ error })
    );
  }, [route, token]);
  return { data: answer.data, error: answer.error ? messageOf(answer.error, text) : undefined };
}

/** The placeholder values for a message that mentions an organization, a group and a role. */
export const termsOf = (
  { organization, userGroup, role, roleName }: Omit<InvitationOffer, 'email' | 'signUp'>,
  text: Text
): Record<string, string> => ({
  organization: organization?.name ?? '',
  group: userGroup.name ?? '',
  role: roleName ?? text(`members.role.${role}`),
});
