import { useNotification } from '@strapi/strapi/admin';
import { useEffect, useRef, useState } from 'react';
import { useLocation } from 'react-router-dom';

import { onWrite } from '../screens/writes';
import { useText } from '../use-text';
import { type EditorSession, useSessionQuery } from './api';
import { setTabChoice, switchOrganization, tabChoice } from './tab-choice';

interface TabSession {
  session?: EditorSession;
  /** The tab's choice has been checked, so that pages may load. */
  ready: boolean;
  failed: boolean;
  refetch(): unknown;
}

/**
 * Checks the tab's choice against what the server allows: at the start, on each page and on focus.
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

  const adopted = useRef<EditorSession>();
  useEffect(() => {
    if (!session || adopted.current === session) return;
    const organization = session.organization?.documentId;
    const before = tabChoice().organization;
    if (adopted.current && organization !== before) return switchOrganization(organization);
    if (before && organization !== before)
      toggleNotification({ type: 'info', message: text('switcher.replaced') });
    adopted.current = session;
    setTabChoice({ organization, userGroup: session.userGroup?.documentId });
    setReady(true);
  }, [session, text, toggleNotification]);

  return { session, ready: ready || isError, failed: isError && !session, refetch };
}
