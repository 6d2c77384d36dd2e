import type { Data } from '../app/entries';
import { createStepSlot } from '../host/context';
import { internals } from '../host/host';
import { patch } from './patch';
import { service } from './places';

type Entry = Data & { id: number };

export interface LocaleHandlers {
  /**
   * i18n is about to rebuild the other locales' shared fields from `source`, as the caller read it.
   */
  aroundSync(uid: string, source: Entry, sync: (source: Entry) => Promise<void>): Promise<void>;
  /** A new locale is about to get these fields from `source`, as the caller read it. */
  inheriting(uid: string, source: Entry, fields: string[]): void;
}

const syncing = createStepSlot<true>();

/** Whether i18n is copying a saved entry's shared fields to its other locales. */
export const isSyncingLocales = (): boolean => syncing.get() === true;

export function patchLocales({ aroundSync, inheriting }: LocaleHandlers): void {
  if (!internals().plugin('i18n')) return;
  // There is no source if a lifecycle hook deleted the entry, or moved it where the caller cannot
  // see it.
  patch(
    service('plugin::i18n.localizations'),
    'syncNonLocalizedAttributes',
    (original, source, model) =>
      source
        ? aroundSync(model.uid, source, (whole) => syncing.run(true, () => original(whole, model)))
        : original(source, model)
  );
  patch(
    service('plugin::i18n.content-types'),
    'fillNonLocalizedAttributes',
    (original, data, source, options) => {
      const before = { ...data };
      original(data, source, options);
      if (!source) return;
      const filled = Object.keys(data).filter(
        (name) => (before[name] ?? null) === null && name in source
      );
      inheriting(options.model, source, filled);
    }
  );
}

/** If `defaultLocale` returns undefined, or resolves to it, the app's default applies. */
export function patchDefaultLocale(
  defaultLocale: () => Promise<string | undefined> | undefined
): void {
  patch(
    service('plugin::i18n.locales'),
    'getDefaultLocale',
    (original) => defaultLocale()?.then((code) => code ?? original()) ?? original()
  );
}
