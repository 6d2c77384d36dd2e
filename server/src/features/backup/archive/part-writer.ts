import { MAX_PART_BYTES, MAX_PART_ITEMS, type Part, PART_BYTES, partName } from './format';
import { refusal } from '../../../strapi/host/errors';
import { type AddEntry, jsonEntry } from './file';

/** Writes any number of items as parts of a bounded size, and tells how many bytes they took. */
export type WritePart = (part: Part) => Promise<number>;

export function partWriter(add: AddEntry): WritePart {
  let index = 0;
  return async ({ items, ...heading }) => {
    let pending: string[] = [];
    let pendingBytes = 0;
    let total = 0;
    const flush = async (): Promise<void> => {
      const json = `${JSON.stringify(heading).slice(0, -1)},"items":[\n${pending.join(',\n')}\n]}\n`;
      const entry = jsonEntry(partName((index += 1)), json);
      if (entry.size > MAX_PART_BYTES) {
        throw refusal(
          'LIMIT_REACHED',
          `An archive takes entries of up to ${MAX_PART_BYTES / 2 ** 20} MB, and one of ${'model' in heading ? heading.model : heading.kind} is larger. Move some of its data into a file.`,
          { limit: 'archivedEntry', max: MAX_PART_BYTES }
        );
      }
      await add(entry);
      total += entry.size;
      [pending, pendingBytes] = [[], 0];
    };
    for (const item of items) {
      const json = JSON.stringify(item);
      pending.push(json);
      pendingBytes += json.length;
      if (pending.length === MAX_PART_ITEMS || pendingBytes >= PART_BYTES) await flush();
    }
    if (pending.length > 0) await flush();
    return total;
  };
}
