// A version of a page as one line, to compare Strapi's with the model's.

export const PAGE_POPULATE = {
  cover: true,
  badge: { populate: ['project'] },
  blocks: { on: { 'parts.section': { populate: { pointers: { populate: ['project'] } } } } },
};

export function versionLine(
  { name, locale, status, price, badge, blocks, cover },
  sees = (target) => target
) {
  const nameOf = (target) => (target && sees(target) ? target.name : 'none');
  return `${name}, ${locale} ${status}, price ${price}, badge ${nameOf(badge)}, blocks [${blocks.map(nameOf)}], cover ${nameOf(cover)}`;
}

export const pageLine = (page) =>
  versionLine({
    ...page,
    status: page.publishedAt ? 'published' : 'draft',
    badge: page.badge?.project,
    blocks: page.blocks.flatMap(({ pointers }) => pointers.map(({ project }) => project)),
  });
