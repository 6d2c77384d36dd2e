import { getFetchClient, useForm } from '@strapi/strapi/admin';
import { useEffect, useRef } from 'react';

import { announceWrite } from '../screens/writes';
import { type EditorSession, SESSION_URL } from './api';
import { tabChoice } from './tab-choice';

// Keeps what an editor has typed when a save is refused because they have lost the organization.

let refusedPage: string | undefined;

/** Whether the last save on the open page was refused for that reason. */
export const holdsRefusedInput = (): boolean => refusedPage === window.location.pathname;

async function checkOrganization(): Promise<void> {
  const { organization } = tabChoice();
  const answer = await getFetchClient()
    .get<{ data: EditorSession }>(SESSION_URL)
    .catch(() => undefined);
  if (!answer || answer.data.data.organization?.documentId === organization) return;
  refusedPage = window.location.pathname;
  announceWrite();
}

/**
 * After a save, Strapi reads the entry again, and replaces the form with an error page if that
 * fails. So that read gets no answer, and the form goes on showing the entry that it has.
 */
export async function keepingForm(refusal: Response, method = 'GET'): Promise<Response> {
  if (method !== 'GET') await checkOrganization();
  return method === 'GET' && holdsRefusedInput() ? new Promise(() => {}) : refusal;
}

/** Strapi resets the form when an update fails. This puts the input back, as unsaved changes. */
export function useKeptInput(isActive: boolean): void {
  const name = 'KeptInput';
  const isSubmitting = useForm(name, (form) => isActive && form.isSubmitting);
  const sending = useForm(name, (form) => isSubmitting && form.modified && form.values);
  const initialValues = useForm(name, (form) => isActive && form.initialValues);
  const resetForm = useForm(name, (form) => form.resetForm);
  const setValues = useForm(name, (form) => form.setValues);

  const sent = useRef<{ typed: object; stored: object }>();
  useEffect(() => {
    if (!sending || !initialValues) return;
    sent.current = { typed: sending, stored: initialValues };
    refusedPage = undefined;
  }, [sending, initialValues]);

  // The form is reset more than once, and each time gets other initial values.
  useEffect(() => {
    if (isSubmitting) return;
    if (!holdsRefusedInput()) sent.current = undefined;
    if (!sent.current) return;
    resetForm(sent.current.stored);
    setValues(sent.current.typed);
  }, [isSubmitting, initialValues, resetForm, setValues]);
}
