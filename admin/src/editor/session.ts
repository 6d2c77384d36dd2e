import { useAuth, useNotification } from '@strapi/strapi/admin';
import { useEffect, useRef, useState } from 'react';
import { useLocation } from 'react-router-dom';

import { onWrite } from '../screens/writes';
import { useText } from '../use-text';
import { type Session, useSessionQuery } from './api';
import { holdsRefusedInput } from './refused-input';
import { setTabChoice, switchOrganization, tabChoice } from './tab-choice';

interface TabSession {
  session?: Session;
  /** The tab's choice has been checked, so that pages may load. */
  ready: boolean;
  failed: boolean;
  refetch(): unknown;
}

/**
 * Checks the tab's choice against what the server allows: at the start, on each page, on focus and
 * after a refused save.
 */
export function useTabSession(): TabSession {
  const { data: session, isError, refetch } = useSessionQuery();
  const [ready, setReady] = useState(false);
  const { pathname } = useLocation();
  const { toggleNotification } = useNotification();
  const text = useText();

  const checkedAt = useRef(pathname);
  useEffect(() => {
    if (checkedAt.current !== pathname) refetch();
    checkedAt.current = pathname;
    window.addEventListener('focus', refetch);
    return () => window.removeEventListener('focus', refetch);
  }, [pathname, refetch]);

  useEffect(() => onWrite(refetch), [refetch]);

  // After the reload, the server replaces the choice, and the tab says so.
  const isLost = session?.lost;
  useEffect(() => {
    if (isLost && !holdsRefusedInput()) switchOrganization(tabChoice().organization);
  }, [isLost, pathname]);

  const refetchPermissions = useAuth('TabSession', (auth) => auth.refetchPermissions);
  const adopted = useRef<Session>();
  useEffect(() => {
    if (!session || adopted.current === session) return;
    const { organization, userGroup, replaced } = session;
    const asked = tabChoice().organization;
    if (replaced && !adopted.current)
      toggleNotification({ type: 'info', message: text('switcher.replaced') });
    adopted.current = session;
    setTabChoice({ organization: organization?.documentId, userGroup: userGroup?.documentId });
    // Strapi has already loaded the permissions, which depend on the organization.
    const isAsAsked = asked === organization?.documentId;
    void Promise.resolve(isAsAsked || refetchPermissions()).then(() => setReady(true));
  }, [session, text, toggleNotification, refetchPermissions]);

  // This must outlast the error, because each page that mounts asks for the session again.
  useEffect(() => {
    if (isError) setReady(true);
  }, [isError]);

  return { session, ready, failed: isError && !session, refetch };
}
