import { useCallback } from 'react';
import { useIntl } from 'react-intl';

import { message, type TextKey } from './translations';

export type Text = (key: TextKey, values?: Record<string, string | number>) => string;

/** Gives a function from a key of the plugin's translations to its text in the user's language. */
export function useText(): Text {
  const { formatMessage } = useIntl();
  return useCallback((key, values) => formatMessage(message(key), values), [formatMessage]);
}
