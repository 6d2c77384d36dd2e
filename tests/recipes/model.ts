import { once } from 'node:events';
import { createServer } from 'node:http';

/** An answer of the Messages API, whose text is `value`, or else its JSON. */
export const message = (value, reason = 'end_turn') => ({
  type: 'message',
  role: 'assistant',
  stop_reason: reason,
  content: [
    { type: 'thinking', thinking: 'A post, then.', signature: '' },
    { type: 'text', text: typeof value === 'string' ? value : JSON.stringify(value) },
  ],
});

/** A mock of the Messages API on loopback. It gives what is in `answers`, and then a new post each time. */
export function useModel() {
  const model = { url: '', requests: [], answers: [] };
  let takes = 0;
  const server = createServer(async (request, response) => {
    model.requests.push(JSON.parse(Buffer.concat(await request.toArray()).toString()));
    const answer = model.answers.shift() ?? message({ title: `Take ${++takes}`, body: 'Words.' });
    response.writeHead(answer.error ? 401 : 200, { 'Content-Type': 'application/json' });
    response.end(JSON.stringify(answer));
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    model.url = `http://127.0.0.1:${server.address().port}`;
  });
  beforeEach(() => void Object.assign(model, { requests: [], answers: [] }));
  afterAll(() => void server.close());
  return model;
}
