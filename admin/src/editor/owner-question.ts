type Ask = () => Promise<string | undefined>;

let ask: Ask | undefined;
let open: ReturnType<Ask> | undefined;

/** The dialog lends itself to code outside React, for as long as it is mounted. */
export function provideOwnerQuestion(dialog: Ask): () => void {
  ask = dialog;
  return () => (ask = open = undefined);
}

/** The documentId of the organization that staff choose, if any. Requests that wait together share one answer. */
export async function askForOwner(): Promise<string | undefined> {
  return (open ??= ask?.().finally(() => (open = undefined)));
}
