export const MAX_FILE_ROWS = 10_000;
export const MAX_FILE_BYTES = 5 * 1024 * 1024;
export const MAX_FILE_COLUMNS = 500;

/** A longer text is read as a table. Parsing a list takes more time for each letter. */
export const MAX_LIST_LENGTH = 1024 * 1024;
