export const MAX_TREE_DEPTH = 32;
export const MAX_GROUPS = 10_000;
export const MAX_DOMAINS = 100;
export const MAX_PATH_LENGTH = 4;
export const MAX_SETTINGS_BYTES = 64 * 1024;
/** The most that MariaDB stores. It holds everywhere, so that an archive opens on any database. */
export const MAX_SETTINGS_DEPTH = 31;
export const MAX_NAME_LENGTH = 255;
