import { Flex, Modal, Typography } from '@strapi/design-system';
import { type ReactElement, useEffect, useState } from 'react';
import { useMatch, useSearchParams } from 'react-router-dom';

import { useText } from '../use-text';
import { askForOwner, provideOwnerQuestion } from './owner-question';
import { OrganizationList } from './Switcher';
import { switchOrganization } from './tab-choice';

/** Whether an event uploads new files. An input without `multiple` replaces a file instead. */
const addsFiles = (event: Event): boolean =>
  event instanceof DragEvent
    ? Boolean(event.dataTransfer?.files.length)
    : event.target instanceof HTMLInputElement && event.target.matches('[type=file][multiple]');

function askFirst(event: Event): void {
  if (!addsFiles(event)) return;
  event.preventDefault();
  event.stopPropagation();
  // Without this event, the media library would keep showing its drop zone.
  document.dispatchEvent(new Event('dragend'));
  void askForOwner().then((organization) => organization && switchOrganization(organization));
}

/**
 * The media library has no slot for plugins, so this intercepts uploads before its own handlers.
 */
function useQuestionBeforeUploads(): void {
  const inLibrary = useMatch('/plugins/upload/*') !== null;
  // What goes into a folder gets the folder's group.
  const inFolder = Boolean(useSearchParams()[0].get('folder'));
  useEffect(() => {
    if (!inLibrary || inFolder) return undefined;
    const listening = new AbortController();
    for (const type of ['click', 'change', 'drop'])
      window.addEventListener(type, askFirst, { capture: true, signal: listening.signal });
    return () => listening.abort();
  }, [inLibrary, inFolder]);
}

/** Asks staff who work under "All organizations" which organization a new entry or file is for. */
export function OwnerQuestion(): ReactElement | null {
  const text = useText();
  const [waiting, setWaiting] = useState<{ resolve(organization?: string): void }>();
  useEffect(
    () => provideOwnerQuestion(() => new Promise((resolve) => setWaiting({ resolve }))),
    []
  );
  useQuestionBeforeUploads();
  if (!waiting) return null;

  function answer(organization?: string): void {
    waiting?.resolve(organization);
    setWaiting(undefined);
  }

  return (
    <Modal.Root open onOpenChange={() => answer()}>
      <Modal.Content aria-describedby="tenancy-question-hint">
        <Modal.Header closeLabel={text('move.close')}>
          <Modal.Title>{text('question.title')}</Modal.Title>
        </Modal.Header>
        <Modal.Body>
          <Flex direction="column" alignItems="stretch" gap={4}>
            <Typography id="tenancy-question-hint">{text('question.hint')}</Typography>
            <OrganizationList onChoose={answer} />
          </Flex>
        </Modal.Body>
      </Modal.Content>
    </Modal.Root>
  );
}
