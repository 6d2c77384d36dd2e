export const MAX_TREE_DEPTH = 32;
export const MAX_GROUPS = 10_000;
export const MAX_DOMAINS = 100;
export const MAX_PATH_LENGTH = 4;
export const MAX_SETTINGS_BYTES = 64 * 1024;
/** MariaDB's limit. It applies to every database, so that an archive can be imported into any. */
export const MAX_SETTINGS_DEPTH = 31;
export const MAX_NAME_LENGTH = 255;
