import { turnstile } from '../../server/src/common/turnstile';

const patience = { ms: 1000, error: () => new Error('Too busy') };

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

function line(capacity) {
  const enter = turnstile();
  const started = [];
  const call = (key, name, ms) =>
    enter(key, { ...patience, capacity }, async () => {
      started.push(name);
      await new Promise((resolve) => setTimeout(resolve, ms));
      if (name === 'failing') throw new Error('Failed');
      return name;
    }).catch(({ message }) => message);
  return { started, call };
}

it('lets the next in as one leaves, in order, and holds up no other key', async () => {
  const { started, call } = line(2);
  call(1, 'a', 10);
  for (const name of ['b', 'c', 'd']) call(1, name, 100);
  call(2, 'other', 100);

  await jest.advanceTimersByTimeAsync(0);
  expect(started).toEqual(['a', 'b', 'other']);
  await jest.advanceTimersByTimeAsync(10);
  expect(started).toEqual(['a', 'b', 'other', 'c']);
});

it('frees the place of a call that fails', async () => {
  const { call } = line(1);
  const results = Promise.all([call(1, 'failing', 10), call(1, 'next', 10)]);

  await jest.advanceTimersByTimeAsync(20);

  expect(await results).toEqual(['Failed', 'next']);
});

it('never runs a call that has waited too long, and still serves later ones', async () => {
  const { started, call } = line(1);
  const early = [call(1, 'slow', 1500), call(1, 'impatient', 10)];
  await jest.advanceTimersByTimeAsync(1200);
  const late = call(1, 'late', 10);
  await jest.advanceTimersByTimeAsync(400);

  expect(await Promise.all([...early, late])).toEqual(['slow', 'Too busy', 'late']);
  expect(started).toEqual(['slow', 'late']);
});
