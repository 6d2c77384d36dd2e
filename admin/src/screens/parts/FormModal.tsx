import { Button, Modal } from '@strapi/design-system';
import {
  type FormEvent,
  type ReactElement,
  type ReactNode,
  useEffect,
  useRef,
  useState,
} from 'react';

import { useText } from '../../use-text';
import { messageOf } from '../api';
import { Stack } from './layout';
import { Problem } from './states';

interface Submission {
  submit(event: FormEvent): Promise<void>;
  busy: boolean;
  error: string | undefined;
}

export function useSubmission(work: () => unknown): Submission {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<string>();
  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    event.stopPropagation();
    if (busy) return;
    setBusy(true);
    setError(undefined);
    try {
      await work();
    } catch (cause) {
      setError(messageOf(cause));
    } finally {
      setBusy(false);
    }
  }
  return { submit, busy, error };
}

interface Props {
  title: string;
  submitLabel: string;
  /** If it rejects, the dialog shows why and keeps what was typed. */
  onSubmit(): unknown;
  onClose(): void;
  disabled?: boolean;
  danger?: boolean;
  /** Takes the place of the cancel button. Null leaves it out. */
  secondary?: ReactNode;
  children: ReactNode;
}

/** Open for as long as it is rendered. */
export function FormModal(props: Props): ReactElement {
  const { title, submitLabel, onSubmit, onClose, disabled, danger, secondary, children } = props;
  const text = useText();
  const { submit, busy, error } = useSubmission(onSubmit);
  const form = useRef<HTMLFormElement>(null);
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  useEffect(() => () => opener?.focus(), [opener]);

  function focusFirstField(event: Event): void {
    const field = form.current?.querySelector<HTMLElement>('input, textarea, [type="submit"]');
    if (!field) return;
    event.preventDefault();
    field.focus();
  }

  return (
    <Modal.Root open onOpenChange={() => busy || onClose()}>
      <Modal.Content
        aria-describedby={undefined}
        onOpenAutoFocus={focusFirstField}
        onInteractOutside={(event) => event.preventDefault()}
      >
        <Modal.Header closeLabel={text('screens.close')}>
          <Modal.Title>{title}</Modal.Title>
        </Modal.Header>
        <form ref={form} onSubmit={submit} style={{ display: 'contents' }}>
          <Modal.Body>
            <Stack>
              {error && <Problem>{error}</Problem>}
              {children}
            </Stack>
          </Modal.Body>
          <Modal.Footer>
            {secondary === undefined ? (
              <Button type="button" variant="tertiary" disabled={busy} onClick={onClose}>
                {text('screens.cancel')}
              </Button>
            ) : (
              (secondary ?? <span />)
            )}
            <Button
              type="submit"
              variant={danger ? 'danger' : 'default'}
              disabled={disabled}
              loading={busy}
            >
              {submitLabel}
            </Button>
          </Modal.Footer>
        </form>
      </Modal.Content>
    </Modal.Root>
  );
}
