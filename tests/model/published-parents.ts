// An entry's `parent` is its draft's. Its `publishedParent` is what its published version links to.

const children = (world) => [...world.entries.task, ...world.entries.comment];

/** A published version can link only to a parent that is published too. */
export function publishParent(entry) {
  entry.publishedParent = entry.published && entry.parent?.published ? entry.parent : undefined;
}

/** Whether moving this entry to `group` would take the published parent of an entry that stays. */
export function leavesChildBehind(world, entry, group) {
  const follows = (other) => other !== undefined && (other === entry || follows(other.parent));
  return (
    world.groupOf(entry) !== group &&
    children(world).some((child) => follows(child.publishedParent) && !follows(child))
  );
}

/** After a move, no version may link to a parent in another group. */
export function settleParents(world) {
  for (const entry of children(world))
    if (entry.publishedParent && world.groupOf(entry.publishedParent) !== world.groupOf(entry))
      publishParent(entry);
}

export function saveParent(world, entry, parent) {
  const moves = world.groupOf(entry) !== world.groupOf(parent);
  entry.parent = parent;
  if (moves) publishParent(entry);
}

export function afterAction(world, entry, action) {
  entry.published = action !== 'unpublish';
  if (action === 'discardDraft') entry.parent = entry.publishedParent ?? entry.parent;
  else publishParent(entry);
  for (const child of children(world)) {
    if (!entry.published && child.publishedParent === entry) child.publishedParent = undefined;
    // Strapi copies a version with the links from its children.
    if (action === 'discardDraft' && child.publishedParent === entry) child.parent = entry;
    if (child.parent === entry && (action === 'publish' || !child.publishedParent))
      publishParent(child);
  }
}

export function removeEntry(world, type, entry) {
  for (const child of children(world)) {
    if (child.publishedParent === entry) child.publishedParent = undefined;
    if (child.parent === entry) child.parent = child.publishedParent ?? entry;
  }
  world.remove(type, entry);
}
