import { batchesBySize } from '../../../common/collections';
import { refusal } from '../../../strapi/host/errors';
import { type AddEntry, jsonEntry } from './file';
import { MAX_PART_BYTES, MAX_PART_ITEMS, type Part, PART_BYTES, partName } from './format';

/** Writes any number of items as parts of a limited size. Returns the number of bytes written. */
export type WritePart = (part: Part) => Promise<number>;

export function partWriter(add: AddEntry): WritePart {
  let index = 0;
  return async ({ items, ...heading }) => {
    let total = 0;
    const lines = items.map((item) => JSON.stringify(item));
    for (const part of batchesBySize(lines, MAX_PART_ITEMS, PART_BYTES, (line) => line.length)) {
      const json = `${JSON.stringify(heading).slice(0, -1)},"items":[\n${part.join(',\n')}\n]}\n`;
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
    }
    return total;
  };
}
