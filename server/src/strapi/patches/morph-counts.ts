export const countedMorphs = (populate: any, meta: any): string[] =>
  Object.keys(populate).filter(
    (name) => populate[name]?.count === true && meta.attributes[name]?.relation === 'morphToOne'
  );

/** Strapi counts a polymorphic to-one link without looking at its target, so load the target. */
export async function withVisibleCounts(
  builder: any,
  counted: string[],
  execute: () => Promise<any>
): Promise<any> {
  const { populate } = builder.state;
  builder.state.populate = { ...populate };
  for (const name of counted) {
    const types = populate[name].on && Object.keys(populate[name].on);
    const on = types && { on: Object.fromEntries(types.map((type: string) => [type, true])) };
    // As Strapi's count does, this takes a target of any status and locale.
    builder.state.populate[name] = { ...on, filters: undefined };
  }
  const result = await execute();
  for (const row of [result ?? []].flat()) {
    for (const name of counted) row[name] = { count: row[name] ? 1 : 0 };
  }
  return result;
}
