import { choose, outcome, placement } from './step';

async function upload(step) {
  const { world, client, name } = step;
  const { named, group, refusal } = placement(step);
  const response = await client.with(named && { 'X-Tenant-Group': named.documentId }).upload(name);
  if (outcome(step, response, refusal, 201)) world.files.push({ ...response.body[0], group });
}

async function removeFile(step) {
  const { world, caller, client } = step;
  const file = choose(step, world.files);
  if (!file || !world.isAdmitted(caller)) return false;
  const response = await client.delete(`upload/files/${file.id}`);
  const hidden = world.readsFile(caller, file) ? 403 : 404;
  if (!outcome(step, response, world.refusal(caller, file.group, hidden))) return;
  world.files = world.files.filter((other) => other !== file);
  world.unlink(file);
}

export const FILE_OPERATIONS = { upload: [4, upload], removeFile: [1, removeFile] };
