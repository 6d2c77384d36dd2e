/** `app.acme()`, where `frontend`, `backend` and `rival` each own a project of that name. */
export async function acmeWithProjects(app) {
  const world = await app.acme();
  for (const who of ['frontend', 'backend', 'rival'])
    await world[who].create('projects', { name: who });
  return world;
}
