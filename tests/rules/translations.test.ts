import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { createIntl } from 'react-intl';

const FOLDER = join(__dirname, '../../admin/src/translations');
const PARTS = readdirSync(FOLDER).filter((name) => !name.endsWith('.ts'));

const read = (part, locale) =>
  JSON.parse(readFileSync(join(FOLDER, part, `${locale}.json`), 'utf8'));

const namesIn = (text) =>
  [
    ...new Set(
      [...text.matchAll(/(?<!(?:=\d|one|many|other) )\{(\w+)[,}]/g)].map(([, name]) => name)
    ),
  ].sort();
const placeholders = (texts) => Object.entries(texts).map(([key, text]) => [key, namesIn(text)]);

describe.each(['de', 'es', 'fr'])('the panel in %s', (locale) => {
  it.each(PARTS)('has every text of the %s, with the same placeholders', (part) => {
    const messages = read(part, locale);
    const onError = jest.fn();
    const intl = createIntl({ locale, messages, onError });
    for (const [id, names] of placeholders(messages))
      intl.formatMessage({ id }, Object.fromEntries(names.map((name) => [name, 2])));

    expect(Object.fromEntries(placeholders(messages))).toEqual(
      Object.fromEntries(placeholders(read(part, 'en')))
    );
    expect(onError).not.toHaveBeenCalled();
  });
});
