import { Button } from '@strapi/design-system';
import { Upload } from '@strapi/icons';
import { type ReactElement, useRef } from 'react';

interface Props {
  accept: string;
  onFile(file: File): void;
  children: string;
}

export function FileButton({ accept, onFile, children }: Props): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button
        type="button"
        variant="secondary"
        startIcon={<Upload />}
        onClick={() => input.current?.click()}
      >
        {children}
      </Button>
      <input
        ref={input}
        hidden
        type="file"
        accept={accept}
        onChange={({ target }) => {
          const file = target.files?.[0];
          // Clear the input, so that choosing the same file again also counts as a change.
          target.value = '';
          if (file) onFile(file);
        }}
      />
    </>
  );
}

export function formWith(file: Blob): FormData {
  const form = new FormData();
  form.append('files', file);
  return form;
}

export function saveFile(name: string, contents: Blob): void {
  const href = URL.createObjectURL(contents);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href));
}

export const downloadCsv = (name: string, csv: string): void =>
  saveFile(name, new Blob([csv], { type: 'text/csv;charset=utf-8' }));
