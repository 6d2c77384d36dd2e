import { scopedTypeOptions, setHost, setting, validateConfig } from './source';

// The exported types name the options. What each accepts is found by giving these to its validator.
const SAMPLES = {
  true: true,
  false: false,
  null: null,
  0: 0,
  0.5: 0.5,
  1: 1,
  365: 365,
  Infinity,
  "''": '',
  "'group'": 'group',
  "'organization'": 'organization',
  "'task.project'": 'task.project',
  "'https://{slug}.example.test/{token}'": 'https://{slug}.example.test/{token}',
  'a function': () => undefined,
  '[]': [],
  "['example.test']": ['example.test'],
  "['www.']": ['www.'],
  "['192.0.2.1:53']": ['192.0.2.1:53'],
  '{}': {},
  "{ 'example.test': 'acme' }": { 'example.test': 'acme' },
  "{ 'api::note.note': ['name'] }": { 'api::note.note': ['name'] },
};

function accepted(validate) {
  return Object.keys(SAMPLES).filter((label) => {
    try {
      validate(SAMPLES[label]);
      return true;
    } catch {
      return false;
    }
  });
}

/** The members of a shape from `describeTypes`, or of the object in a union. */
function membersOf(shape, types) {
  if (typeof shape === 'string') return types[shape] ? membersOf(types[shape], types) : [];
  if (shape.oneOf) return shape.oneOf.flatMap((choice) => membersOf(choice, types));
  return Object.entries(shape.members ?? {}).filter(([key]) => !key.startsWith('['));
}

/** Each option under `shape` by its dotted path, with the samples that `validate` lets pass. */
function probe(shape, types, validate, prefix = '') {
  const members = membersOf(shape, types);
  const required = members.filter(([key]) => !key.endsWith('?')).map(([key]) => [key, 1]);
  return members.flatMap(([key, member]) => {
    const name = key.replace(/\?$/, '');
    const validateMember = (value) => validate({ ...Object.fromEntries(required), [name]: value });
    return [
      [prefix + name, { accepts: accepted(validateMember) }],
      ...probe(member, types, validateMember, `${prefix}${name}.`),
    ];
  });
}

function withDefaults(options, defaultOf) {
  return Object.fromEntries(
    options.map(([path, option]) => [
      path,
      // As JSON text, so that a default list that grows is a change.
      { ...option, default: JSON.stringify(defaultOf(path)) },
    ])
  );
}

/** `observed` has the defaults that only a running app shows. */
export function describeOptions(types, observed) {
  setHost({ config: { get: () => ({}) } });
  return {
    config: withDefaults(probe('TenancyConfig', types, validateConfig), (path) =>
      path.includes('.') ? observed.config[path] : (setting(path) ?? null)
    ),
    typeOptions: withDefaults(
      probe('ScopedTypeOptions', types, (options) => scopedTypeOptions.parse(options)),
      (path) => observed.typeOptions[path]
    ),
  };
}
