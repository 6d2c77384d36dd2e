import { FILE } from '../../../common/uids';
import { bypass } from '../../../core/context/bypass';
import { scopedType } from '../../../core/plan/registry';
import { readStored, writeStored } from '../../../strapi/database/store';
import { reviseSharedTexts } from '../texts/text-rebuild';
import { giveOwnerlessFiles } from './owners';
import { keepUnsignedUrls } from './urls';

const DONE = 'files_given';

/**
 * Prepares the files that were uploaded before files had owning groups or were private. Call it
 * while instances start one at a time. If a start is interrupted, the next one finishes the work.
 */
export const settleOlderFiles = (): Promise<void> =>
  bypass('platform job', async () => {
    // This comes first, because the lack of an owning group may be the only sign that a file was
    // served at an unsigned URL.
    await keepUnsignedUrls();
    const type = scopedType(FILE);
    if (!type || (await readStored(DONE))) return;
    await reviseSharedTexts();
    await giveOwnerlessFiles(type);
    await writeStored(DONE, true);
  });
