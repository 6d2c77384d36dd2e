export const viewAs = {};
