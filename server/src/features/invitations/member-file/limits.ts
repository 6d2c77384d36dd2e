export const MAX_FILE_ROWS = 10_000;
export const MAX_FILE_BYTES = 5 * 1024 * 1024;
export const MAX_FILE_COLUMNS = 500;

/** A longer text is always read as a table, because parsing it as a list would be too slow. */
export const MAX_LIST_LENGTH = 1024 * 1024;
