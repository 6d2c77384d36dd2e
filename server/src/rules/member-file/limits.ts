export const MAX_FILE_ROWS = 10_000;
export const MAX_FILE_BYTES = 5 * 1024 * 1024;
